import { Injectable, type InjectionToken, type Type } from '@nestjs/common';
import { ModuleRef, ModulesContainer } from '@nestjs/core';
import type { Module } from '@nestjs/core/injector/module.js';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import type { MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { checkRequestContexts, contextIdOf } from '../patches/request-context.patch.js';

/** Gives a provider's instance for one request: at once, unless it is request-scoped or transient. */
export type ProviderSource<T> = (request: MvcRequest) => MaybePromise<T>;

/** Finds the app's binders, loaders and policies at start-up, in any module and any scope. */
@Injectable()
export class ProviderLocator {
  private hosts?: Map<unknown, Module[]>;

  constructor(private readonly modules: ModulesContainer) {}

  /** Like `find`, but stops start-up if there is no such provider. `place` says who asked. */
  require<T>(token: InjectionToken<T>, place: string, controller?: Type): ProviderSource<T> {
    const source = this.find(token, controller);
    if (source) return source;
    throw new MvcConfigurationError(
      place,
      token === undefined
        ? 'a provider class is undefined, which usually means a circular import.'
        : `${typeof token === 'function' ? token.name : String(token)} is not a provider. ` +
            'Add it to the providers of a module.',
    );
  }

  /** Where several modules provide the token, the controller's own wins, then one that it imports. */
  find<T>(token: InjectionToken<T>, controller?: Type): ProviderSource<T> | undefined {
    const candidates = this.hostsOf(token);
    const [home] = this.hostsOf(controller);
    const host =
      candidates.find((module) => module === home) ??
      candidates.find((module) => home?.imports.has(module)) ??
      candidates[0];
    const wrapper = host?.providers.get(token);
    if (!host || !wrapper) return undefined;
    if (wrapper.isDependencyTreeStatic() && !wrapper.isTransient) return () => wrapper.instance as T;

    checkRequestContexts();
    const moduleRef = host.getProviderByKey<ModuleRef>(ModuleRef).instance;
    const isDurable = wrapper.isDependencyTreeDurable();
    return (request) => moduleRef.resolve(token, contextIdOf(request, moduleRef, isDurable));
  }

  /** Whether any provider, guard or interceptor outside the token's own module depends on it. */
  isInjected(token: InjectionToken): boolean {
    const others = [...this.modules.values()].filter(({ providers }) => !providers.has(token));
    return others
      .flatMap(({ providers, injectables }) => [...providers.values(), ...injectables.values()])
      .flatMap((one) => [
        ...(one.getCtorMetadata() ?? []),
        ...(one.getPropertiesMetadata() ?? []).map(({ wrapper }) => wrapper),
      ])
      .some((dependency) => dependency?.token === token);
  }

  private hostsOf(token: unknown): Module[] {
    if (!this.hosts) {
      this.hosts = new Map();
      for (const module of this.modules.values()) {
        for (const key of [...module.providers.keys(), ...module.controllers.keys()]) {
          const known = this.hosts.get(key);
          if (known) known.push(module);
          else this.hosts.set(key, [module]);
        }
      }
    }
    return this.hosts.get(token) ?? [];
  }
}
