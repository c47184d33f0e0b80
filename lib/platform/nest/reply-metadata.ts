import {
  HTTP_CODE_METADATA,
  REDIRECT_METADATA,
  RENDER_METADATA,
  SSE_METADATA,
} from '@nestjs/common/constants.js';
import type { ActionPlan } from '../../core/action-plan.js';
import type { ReplyMethod } from '../patches/adapter-methods.patch.js';
import { sendsItsOwnResponse } from './action-metadata.js';

const SERIALIZER_OPTIONS = 'class_serializer:options';
const ZOD_SERIALIZER_DTO = 'ZOD_SERIALIZER_DTO_OPTIONS';

/** The adapter's method through which Nest answers for the action. Undefined if the handler has to answer. */
export function replyMethodOf(action: ActionPlan): ReplyMethod | undefined {
  if (templateOf(action)) return 'render';
  const redirect = Reflect.getMetadata(REDIRECT_METADATA, action.handler) as { url?: unknown } | undefined;
  if (typeof redirect?.url === 'string') return 'redirect';
  return sendsItsOwnResponse(action) ? undefined : 'reply';
}

/** What `@Render` was given. */
export function templateOf({ handler }: ActionPlan): string | undefined {
  return (Reflect.getMetadata(RENDER_METADATA, handler) as string | undefined) || undefined;
}

/** What `@HttpCode` was given. */
export function declaredStatusOf({ handler }: ActionPlan): number | undefined {
  return Reflect.getMetadata(HTTP_CODE_METADATA, handler) as number | undefined;
}

export function isEventStream({ handler }: ActionPlan): boolean {
  return Boolean(Reflect.getMetadata(SSE_METADATA, handler));
}

/** Whether `@SerializeOptions` or `@ZodSerializerDto` gives a schema, against which every returned value is checked. */
export function hasResponseSchema({ controller, handler }: ActionPlan): boolean {
  const declared = (key: string): unknown =>
    Reflect.getMetadata(key, handler) ?? Reflect.getMetadata(key, controller);
  const options = declared(SERIALIZER_OPTIONS) as { schema?: unknown } | undefined;
  return options?.schema !== undefined || declared(ZOD_SERIALIZER_DTO) !== undefined;
}
