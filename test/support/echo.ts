import { All, Controller, HttpCode } from '@nestjs/common';

/** Makes what JSON cannot carry visible: maps become lists of pairs, and so on. */
export function portable(value: unknown): any {
  const text = JSON.stringify(value, (_key, item) => {
    if (item instanceof Map) return [...item];
    if (item instanceof Set) return { $set: [...item] };
    return typeof item === 'bigint' ? `${item}n` : item;
  });
  return text === undefined ? undefined : JSON.parse(text);
}

/** A controller whose one action answers `{ value }` with whatever the decorator bound. */
export function echo(path: string, decorator: ParameterDecorator) {
  @Controller()
  class EchoController {
    @All(path)
    @HttpCode(200)
    echo(@decorator value: unknown) {
      return { value: portable(value) };
    }
  }
  return EchoController;
}
