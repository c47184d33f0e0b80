import type { NextFunction, Request, Response } from 'express';
import { checkPassword, type User } from './demo-users.js';

declare module 'express-session' {
  interface SessionData {
    user: User;
  }
}

export const SESSION_COOKIE = 'order-desk';

/** Sets `request.user`, which is all that `@Authorize` needs: from the session, or from HTTP Basic for scripts. */
export function identify(request: Request & { user?: User }, response: Response, next: NextFunction): void {
  request.user = request.session.user ?? basicUser(request.headers.authorization);
  // Otherwise Back would show a user's page from the browser's cache after signing out.
  if (request.user && request.accepts(['json', 'html']) === 'html') response.set('Cache-Control', 'no-store');
  next();
}

function basicUser(header = ''): User | undefined {
  const encoded = /^Basic (\S+)$/i.exec(header)?.[1];
  if (!encoded) return undefined;
  const [username = '', ...password] = Buffer.from(encoded, 'base64').toString().split(':');
  return checkPassword(username, password.join(':'));
}
