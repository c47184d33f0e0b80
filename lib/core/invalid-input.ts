import * as common from '@nestjs/common';
import { BadRequestException, HttpException, HttpStatus } from '@nestjs/common';

/** Messages by the key that was posted. The empty key holds those about the whole request. */
export type FieldErrors = Readonly<Record<string, readonly string[]>>;

const QUOTED_LENGTH = 60;

/** Nest's usual 400, plus `errors`. */
export function invalidInput(errors: FieldErrors): BadRequestException {
  const message = Object.entries(errors).flatMap(([key, messages]) =>
    messages.map((text) => withFullKey(key, text)),
  );
  return new BadRequestException({ statusCode: 400, error: 'Bad Request', message, errors });
}

/** Nest's own class for a status, such as `UnprocessableEntityException`, so that filters for it still catch it. */
export function httpErrorOf(status: number, body: object): HttpException {
  const words = (HttpStatus[status] ?? '')
    .toLowerCase()
    .replace(/(?:^|_)(.)/g, (_, first: string) => first.toUpperCase());
  const type = (common as Record<string, unknown>)[`${words}Exception`] as
    (new (body: object) => HttpException) | undefined;
  return type ? new type(body) : new HttpException(body, status);
}

export function invalidField(key: string, message: string): BadRequestException {
  return invalidInput({ [key]: [message] });
}

/** Quotes a client's text for a message, cut short so that an error never echoes a whole body. */
export function quote(text: string): string {
  return JSON.stringify(text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text);
}

/** A message names a nested field by its last part, which says too little in a flat list. */
function withFullKey(key: string, message: string): string {
  const leafStart = key.lastIndexOf('.') + 1;
  if (leafStart === 0) return message;
  return message.startsWith(`${key.slice(leafStart)} `)
    ? key.slice(0, leafStart) + message
    : `${key}: ${message}`;
}
