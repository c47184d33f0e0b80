import { IsNotEmpty } from 'class-validator';

export class SignInForm {
  @IsNotEmpty({ message: 'Enter your user name' })
  username!: string;

  @IsNotEmpty({ message: 'Enter your password' })
  password!: string;
}
