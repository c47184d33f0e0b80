import { VersioningType } from '@nestjs/common';
import { HEADERS_METADATA, ROUTE_ARGS_METADATA } from '@nestjs/common/constants.js';
import type { ApplicationConfig } from '@nestjs/core';
import type { ActionPlan } from '../../core/action-plan.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { rawRequestOf } from '../http/request-facts.js';
import { watchingHeaders } from '../http/vary.js';

/** A parameter that one of Nest's own decorators fills from outside the URL and the body. */
export interface NestInput {
  readonly source: 'header' | 'session' | 'ip' | 'cookie';
  /** Undefined when it takes the whole source. */
  readonly name: string | undefined;
}

/** By Nest's `RouteParamtypes`. The last two are `@Cookies` and `@SignedCookies` of Nest 12. */
const SOURCES: Record<string, NestInput['source']> = {
  6: 'header',
  7: 'session',
  11: 'ip',
  14: 'cookie',
  15: 'cookie',
};

/** The action's parameters that Nest fills from headers, cookies, the session or the client's address. */
export function nestInputsOf({ controller, methodName }: ActionPlan): NestInput[] {
  type Recorded = Record<string, { data: unknown }>;
  const recorded = (Reflect.getMetadata(ROUTE_ARGS_METADATA, controller, methodName) ?? {}) as Recorded;
  return Object.entries(recorded).flatMap(([key, { data }]) => {
    const source = SOURCES[key.slice(0, key.indexOf(':'))];
    return source ? [{ source, name: typeof data === 'string' && data ? data : undefined }] : [];
  });
}

/** The names in the action's `@Header` decorators, in lower case. */
export function declaredHeadersOf({ handler }: ActionPlan): ReadonlySet<string> {
  const declared = (Reflect.getMetadata(HEADERS_METADATA, handler) ?? []) as { name: string }[];
  return new Set(declared.map(({ name }) => name.toLowerCase()));
}

/** Gives the function that lists the request headers by which Nest chooses between versions of an action. */
export function versionHeadersReader(config: ApplicationConfig): (request: MvcRequest) => readonly string[] {
  const versioning = config.getVersioning();
  if (versioning?.type === VersioningType.HEADER) return () => [versioning.header];
  if (versioning?.type === VersioningType.MEDIA_TYPE) return () => ['Accept'];
  if (versioning?.type !== VersioningType.CUSTOM) return () => [];
  return (request) => {
    const read: string[] = [];
    // On Fastify too, Nest gives the extractor Node's own request.
    versioning.extractor(watchingHeaders(rawRequestOf(request) as unknown as MvcRequest, read));
    return read;
  };
}
