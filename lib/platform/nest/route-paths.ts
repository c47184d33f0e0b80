import { Injectable, type Type, VersioningType } from '@nestjs/common';
import { METHOD_METADATA, MODULE_PATH, PATH_METADATA, VERSION_METADATA } from '@nestjs/common/constants.js';
import { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { LegacyRouteConverter } from '@nestjs/core/router/legacy-route-converter.js';
import { RoutePathFactory } from '@nestjs/core/router/route-path-factory.js';
import type { ActionPlan } from '../../core/action-plan.js';
import { parameterNamesOf } from '../http/path-template.js';

type Action = Pick<ActionPlan, 'controller' | 'method'>;

/** Works out where actions are routed, as Nest does. It needs no routes yet, so it also works before start-up. */
@Injectable()
export class RoutePaths {
  constructor(
    private readonly config: ApplicationConfig,
    private readonly modules: ModulesContainer,
  ) {}

  /** Every controller of the app, once. */
  get controllers(): Type[] {
    const listed = [...this.modules.values()].flatMap(({ controllers }) => [...controllers.keys()]);
    return [...new Set(listed)] as Type[];
  }

  /** The action's full paths in Express 5's syntax: one for each module, URI version and alias. */
  of({ controller, method }: Action, withGlobalPrefix = true): string[] {
    const versioningOptions = this.config.getVersioning();
    const factory = new RoutePathFactory(this.config);
    const metadata = {
      globalPrefix: withGlobalPrefix ? this.config.getGlobalPrefix() : '',
      ctrlPath: Reflect.getMetadata(PATH_METADATA, controller),
      methodPath: Reflect.getMetadata(PATH_METADATA, method),
      controllerVersion:
        Reflect.getMetadata(VERSION_METADATA, controller) ?? versioningOptions?.defaultVersion,
      methodVersion: Reflect.getMetadata(VERSION_METADATA, method),
      versioningOptions,
    };
    const verb = Reflect.getMetadata(METHOD_METADATA, method);
    return this.modulePathsOf(controller)
      .flatMap((modulePath) => factory.create({ ...metadata, modulePath }, verb))
      .map((path) => LegacyRouteConverter.tryConvert(path, { logs: false }));
  }

  /** The parameters that all of a controller's actions share: its own, its module's and the global prefix's. */
  sharedParametersOf(controller: Type): string[] {
    const own = Reflect.getMetadata(PATH_METADATA, controller) as string | string[] | undefined;
    const paths = [this.config.getGlobalPrefix(), this.modulePathsOf(controller), own].flat();
    return paths.flatMap((path) => parameterNamesOf(path ?? ''));
  }

  /** The action's URI versions as they stand in its paths, such as `/v2/`. */
  versionSegmentsOf({ controller, method }: Action): string[] {
    const versioning = this.config.getVersioning();
    if (versioning?.type !== VersioningType.URI) return [];
    const versions: unknown =
      Reflect.getMetadata(VERSION_METADATA, method) ??
      Reflect.getMetadata(VERSION_METADATA, controller) ??
      versioning.defaultVersion;
    const prefix = new RoutePathFactory(this.config).getVersionPrefix(versioning);
    return [versions].flat().flatMap((one) => (typeof one === 'string' ? `/${prefix}${one}/` : []));
  }

  private modulePathsOf(controller: Type): (string | undefined)[] {
    return [...this.modules.values()]
      .filter(({ controllers }) => controllers.has(controller))
      .map(
        ({ metatype }) =>
          Reflect.getMetadata(MODULE_PATH + this.modules.applicationId, metatype) ??
          Reflect.getMetadata(MODULE_PATH, metatype),
      );
  }
}
