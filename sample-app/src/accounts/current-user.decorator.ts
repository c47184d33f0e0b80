import { createParamDecorator } from '@nestjs/common';
import type { User } from './demo-users.js';

/** The signed-in user. */
export const CurrentUser = createParamDecorator(
  (_data, context) => context.switchToHttp().getRequest<{ user: User }>().user,
);
