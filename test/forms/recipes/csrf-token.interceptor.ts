import { type CallHandler, type ExecutionContext, ForbiddenException, Injectable } from '@nestjs/common';
import { csrfSync } from 'csrf-sync';
import type { Request } from 'express';

export const { generateToken, isRequestValid } = csrfSync({
  getTokenFromRequest: (request) => request.body?._csrf,
});

@Injectable()
export class CsrfTokenInterceptor {
  intercept(context: ExecutionContext, next: CallHandler) {
    const request = context.switchToHttp().getRequest<Request>();
    if (['GET', 'HEAD', 'OPTIONS'].includes(request.method) || isRequestValid(request)) return next.handle();
    throw new ForbiddenException('The form has expired. Reload the page and send it again.');
  }
}
