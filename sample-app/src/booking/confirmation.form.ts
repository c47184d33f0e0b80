import { Equals } from 'class-validator';
import { Display } from 'nestjs-mvc-kit';

export class Confirmation {
  @Display('The customer has confirmed this order')
  @Equals(true, { message: 'Tick the box to place the order' })
  confirmed: boolean = false;
}
