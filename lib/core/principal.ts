import type { MvcRequest, RequestCallback } from './mvc-request.js';
import { RequestSlot } from './request-slot.js';

/** Who is calling. */
export interface Principal {
  /** The string or number that the app gave, unconverted. */
  readonly id: string | number;
  readonly name?: string;
  readonly roles?: readonly string[];
}

/** The `user` option of `MvcModule`. */
export interface MvcUserOptions {
  /** Says who is calling. By default, reads `request.user`: its `id`, else `sub`, else `userId`. */
  user?: RequestCallback<Principal | null | undefined>;
}

const provenUser = new RequestSlot<Principal>('proven-user');

/** Records a caller that this library identified itself, ahead of whatever the `user` option says. */
export function setProvenUser(request: MvcRequest, user: Principal): void {
  provenUser.set(request, user);
}

/** The caller, read on each call because a later guard may sign one in. A user with no usable id is not signed in. */
export function principalOf(request: MvcRequest, options: MvcUserOptions): Principal | undefined {
  const user = provenUser.get(request) ?? (options.user ? options.user(request) : toPrincipal(request.user));
  return user && isUsableId(user.id) ? user : undefined;
}

/** Reads a login guard's user. Its other properties are kept, for policies that need a tenant or claims. */
export function toPrincipal(user: unknown): Principal | undefined {
  if (typeof user !== 'object' || user === null) return undefined;
  const { id, sub, userId, name, roles } = user as Record<string, unknown>;
  const key = id ?? sub ?? userId;
  if (!isUsableId(key)) return undefined;
  return {
    ...user,
    id: key,
    name: typeof name === 'string' ? name : undefined,
    roles: (Array.isArray(roles) ? roles : [roles]).filter((role) => typeof role === 'string'),
  };
}

function isUsableId(id: unknown): id is string | number {
  return typeof id === 'string' ? id !== '' : Number.isFinite(id);
}
