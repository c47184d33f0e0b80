import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import type { MvcRequest } from 'nestjs-mvc-kit';

@Injectable()
export class SameOriginGuard implements CanActivate {
  canActivate(context: ExecutionContext): boolean {
    if (context.getType() !== 'http') return true;
    const { method, headers } = context.switchToHttp().getRequest<MvcRequest>();
    if (['GET', 'HEAD', 'OPTIONS'].includes(method)) return true;
    const { origin, 'sec-fetch-site': site } = headers;
    if (site) return site === 'same-origin' || site === 'none';
    // Over plain HTTP a browser sends only Origin. A client that sends neither is no browser.
    return !origin || (URL.canParse(origin) && new URL(origin).host === headers.host);
  }
}
