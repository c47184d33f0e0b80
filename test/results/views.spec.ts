import {
  Controller,
  Get,
  Inject,
  Injectable,
  Module,
  Post,
  Query,
  Render,
  Scope,
  UseInterceptors,
} from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { IsEmail, IsInt, Min } from 'class-validator';
import {
  AcceptAjax,
  BindModelState,
  formResult,
  FromBody,
  type ModelState,
  type MvcRequest,
  partialView,
  redirect,
  view,
  type ViewDataProvider,
} from 'nestjs-mvc-kit';
import { map } from 'rxjs';
import { beforeEach, describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';
import { ENGINES, oneLine, withEngine, XHR } from './engines.js';

const calls: string[] = [];
beforeEach(() => void (calls.length = 0));

@Injectable({ scope: Scope.REQUEST })
class CurrentUser implements ViewDataProvider {
  constructor(@Inject(REQUEST) private readonly request: MvcRequest) {}
  viewData() {
    return { user: this.request.headers['x-user'], title: 'Shop', cartCount: 0 };
  }
}

@Injectable()
class Cart implements ViewDataProvider {
  async viewData(request: MvcRequest) {
    calls.push('cart');
    if (request.headers['x-user'] === 'nobody') throw new Error('No cart');
    return { cartCount: 3 };
  }
}

@Module({ providers: [CurrentUser, Cart] })
class ShopModule {}

class Booking {
  @IsInt() @Min(1) seats!: number;
  @IsEmail() email!: string;
}

class Invoice {
  total = 12;
  constructor(readonly layout: string) {}
}

const renaming = {
  intercept: (_: unknown, next: any) => next.handle().pipe(map(() => ({ title: 'Renamed' }))),
};

@Controller()
class ShopController {
  @Get('page') page(@Query('title') title: string) {
    return view('page', { title });
  }
  @Get('partial') partial() {
    return partialView('shared');
  }
  @Get('bare') bare() {
    return view('page', { title: 'Bare' }, { layout: false });
  }
  @Get('print') print() {
    return view('page', { title: 'Print' }, { layout: 'print' });
  }
  @Get('shared') @AcceptAjax() shared() {
    return view('shared', { title: 'Own' });
  }
  @Get('render') @Render('shared') @UseInterceptors(renaming) render() {
    return { title: 'Own' };
  }
  @Post('render') @Render('shared') renderNothing() {}
  @Get('invoice') invoice() {
    return view('model', new Invoice('print'));
  }
  @Get('book') form() {
    return view('form');
  }
  @Post('book') @AcceptAjax() book(@FromBody() booking: Booking, @BindModelState() _state: ModelState) {
    return formResult({
      success: async (state) => {
        if (booking.seats > 9) state.addError('seats', 'Sold out');
        else calls.push('saved');
        return redirect('/done');
      },
      failure: view('form', booking),
    });
  }
  @Post('plain-book') plainBook(@FromBody() _booking: Booking, @BindModelState() _state: ModelState) {
    return formResult({ success: redirect('/done'), failure: () => view('form', {}, { status: 422 }) });
  }
}

describe.each(PLATFORMS)('views on %s', (platform) => {
  describe.each(ENGINES)('with %s', (engine) => {
    const app = useApp(platform, {
      imports: [ShopModule],
      controllers: [ShopController],
      mvc: { views: { data: [CurrentUser, Cart] } },
      main: withEngine(engine),
    });
    const framed = (html: string) => (engine === 'hbs' ? `<main>${html}</main>` : html);
    const ann = { headers: { 'x-user': 'Ann' } };

    it("keeps a user's text as text", async () => {
      expect(oneLine(await app.send('/page?title=%3Cb%3E%26'))).toBe(framed('<h1>&lt;b&gt;&amp;</h1>'));
    });

    it('leaves the layout out on request', async () => {
      expect(oneLine(await app.send('/partial', ann))).toBe('<p>Shop|Ann|3</p>');
      expect(oneLine(await app.send('/bare'))).toBe('<h1>Bare</h1>');
    });

    it.runIf(engine === 'hbs')('takes another layout', async () => {
      expect(oneLine(await app.send('/print'))).toBe('<aside><h1>Print</h1></aside>');
    });

    it("does not let a model's property choose the layout", async () => {
      expect(oneLine(await app.send('/invoice'))).toBe(framed('<p>12|print</p>'));
    });

    it("adds each request's own shared data, beneath the model", async () => {
      const pages = ['Ann', 'Bob'].map((name) => app.send('/shared', { headers: { 'x-user': name } }));
      expect((await Promise.all(pages)).map(oneLine)).toEqual(
        ['<p>Own|Ann|3</p>', '<p>Own|Bob|3</p>'].map(framed),
      );
    });

    it('adds it under @Render, which otherwise behaves as in Nest', async () => {
      expect(oneLine(await app.send('/render', ann))).toBe(framed('<p>Renamed|Ann|3</p>'));
      const posted = await app.send('/render', { ...ann, method: 'POST' });
      expect([posted.status, oneLine(posted)]).toEqual([201, framed('<p>Shop|Ann|3</p>')]);
    });

    it('does not even ask for it for JSON', async () => {
      expect([(await app.send('/shared', { headers: XHR })).body, calls]).toEqual([{ title: 'Own' }, []]);
    });

    it('answers 500 when a provider fails', async () => {
      expect((await app.send('/shared', { headers: { 'x-user': 'nobody' } })).status).toBe(500);
    });

    it('shows an empty form with the template of a refused one', async () => {
      expect(oneLine(await app.send('/book'))).toBe(
        framed('<input name="seats" value=""><i></i><input name="email" value=""><i></i>'),
      );
    });

    it("shows a refused form with what was typed and each field's error, and saves nothing", async () => {
      const { status, text } = await app.send('/book', { form: 'seats=two&email=%3Cann%3E' });
      expect([status, calls]).toEqual([200, ['cart']]);
      expect(text).toMatch(/name="seats" value="two"><i>seats [^<]+<\/i>/);
      expect(text).toContain('name="email" value="&lt;ann&gt;"><i>email must be an email</i>');
    });

    it('takes the success branch for valid input', async () => {
      const { headers } = await app.send('/book', { form: 'seats=2&email=a@example.com' });
      expect([headers.location, calls]).toEqual(['/done', ['saved']]);
    });

    it('shows the form for an error that the success branch adds', async () => {
      const { text } = await app.send('/book', { form: 'seats=10&email=a@example.com' });
      expect(text).toContain('value="10"><i>Sold out</i>');
    });

    it('tells a script why its form was refused', async () => {
      const { status, body } = await app.send('/book', { json: { seats: 1, email: 'x' }, headers: XHR });
      expect([status, body.errors]).toEqual([400, { email: ['email must be an email'] }]);
    });

    it('chooses on an action with no interceptor too', async () => {
      expect((await app.send('/plain-book', { form: 'seats=0' })).status).toBe(422);
      expect((await app.send('/plain-book', { form: 'seats=1&email=a@example.com' })).status).toBe(302);
    });
  });
});
