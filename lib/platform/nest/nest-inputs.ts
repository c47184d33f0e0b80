import { ROUTE_ARGS_METADATA } from '@nestjs/common/constants.js';
import type { ActionPlan } from '../../core/action-plan.js';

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

export function nestInputsOf({ controller, methodName }: ActionPlan): NestInput[] {
  type Recorded = Record<string, { data: unknown }>;
  const recorded = (Reflect.getMetadata(ROUTE_ARGS_METADATA, controller, methodName) ?? {}) as Recorded;
  return Object.entries(recorded).flatMap(([key, { data }]) => {
    const source = SOURCES[key.slice(0, key.indexOf(':'))];
    return source ? [{ source, name: typeof data === 'string' && data ? data : undefined }] : [];
  });
}
