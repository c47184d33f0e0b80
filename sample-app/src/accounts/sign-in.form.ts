import { IsString } from 'class-validator';
import { Display } from 'nestjs-mvc-kit';

export class SignInForm {
  @Display('User name') @IsString() username!: string;
  @Display('Password') @IsString() password!: string;
}
