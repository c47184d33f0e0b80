import { Controller, Module, Post, type Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ArgumentBinder, FromBody, MvcModule } from 'nestjs-mvc-kit';

/** Binds a body to a class in process, through the public `ArgumentBinder` of a real app. */
export async function binderOf(type: Type, otherTypes: Type[] = []) {
  const controllers = [type, ...otherTypes].map((one, index) => {
    @Controller(String(index))
    class OrdersController {
      @Post()
      create(@FromBody({ type: one }) _order: unknown) {}
    }
    return OrdersController;
  });

  @Module({ imports: [MvcModule.forRoot()], controllers })
  class AppModule {}

  const app = await (await NestFactory.create(AppModule, { logger: false })).init();
  const binder = app.get(ArgumentBinder);
  const controller = controllers[0]!;

  /** The request is as a body parser leaves it: read to its end, with what it kept. */
  const bind = async (contentType: string, length: number, body: unknown) => {
    const headers = { 'content-type': contentType, 'content-length': String(length) };
    const request = { method: 'POST', url: '/', headers, params: {}, readableEnded: true, body };
    const context = {
      getType: () => 'http',
      getClass: () => controller,
      getHandler: () => controller.prototype.create,
      getArgs: () => [request, {}],
      getArgByIndex: () => request,
    };
    return (await binder.bind(context as never)).get(type);
  };
  return {
    json: (text: string) => bind('application/json', text.length, JSON.parse(text)),
    bytes: (contentType: string, bytes: Buffer) => bind(contentType, bytes.length, bytes),
  };
}
