import { type INestApplication, type InjectionToken, VersioningType } from '@nestjs/common';
import { HOST_METADATA, VERSION_METADATA } from '@nestjs/common/constants.js';
import { ApplicationConfig, ModuleRef, ModulesContainer } from '@nestjs/core';
import type { ActionPlan } from '../../core/action-plan.js';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import { ActionRegistry } from './action.registry.js';
import { fillPath } from '../http/path-template.js';
import { RoutePaths } from './route-paths.js';

/** Looks into an app from outside, before or after it is initialised. */
export class AppInspector {
  private readonly moduleRef: ModuleRef;
  private readonly registry: ActionRegistry;

  /** `place` says, in an error, who asked. */
  constructor(app: INestApplication, place: string) {
    // Not `app.get`, which ends the process for a missing provider.
    this.moduleRef = app.get(ModuleRef);
    try {
      this.registry = this.get(ActionRegistry);
    } catch {
      throw new MvcConfigurationError(
        place,
        'it needs MvcModule.forRoot() in the imports of the root module.',
      );
    }
  }

  get<T>(token: InjectionToken<T>): T {
    return this.moduleRef.get(token, { strict: false });
  }

  /** The very plans that start-up fills in, or has filled in. */
  get actions(): ActionPlan[] {
    return this.registry.actions;
  }

  /** The action's full paths in Express 5's syntax: one for each module, URI version and alias. */
  pathsOf(action: ActionPlan, withGlobalPrefix = true): string[] {
    return new RoutePaths(this.get(ApplicationConfig), this.get(ModulesContainer)).of(
      action,
      withGlobalPrefix,
    );
  }

  /** The headers that a request needs to pass Nest's filters for the action's host and version. */
  headersFor({ controller, method: handler }: ActionPlan): Record<string, string> {
    const headers: Record<string, string> = {};
    const host = firstText(Reflect.getMetadata(HOST_METADATA, controller));
    if (host) headers.host = fillPath(host, (name) => name);
    const versioning = this.get(ApplicationConfig).getVersioning();
    const version = firstText(
      Reflect.getMetadata(VERSION_METADATA, handler) ??
        Reflect.getMetadata(VERSION_METADATA, controller) ??
        versioning?.defaultVersion,
    );
    if (version && versioning?.type === VersioningType.HEADER)
      headers[versioning.header.toLowerCase()] = version;
    if (version && versioning?.type === VersioningType.MEDIA_TYPE)
      headers.accept = `*/*;${versioning.key}${version}`;
    return headers;
  }
}

function firstText(oneOrMany: unknown): string | undefined {
  return [oneOrMany].flat().find((one) => typeof one === 'string');
}
