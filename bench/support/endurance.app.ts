import 'reflect-metadata';
import {
  type CanActivate,
  Controller,
  type ExecutionContext,
  Get,
  Module,
  Post,
  UseGuards,
} from '@nestjs/common';
import {
  arrayOf,
  Authorize,
  BindDataSourceRequest,
  BindDictionary,
  type BindingContext,
  BindList,
  BindProperty,
  BindXDocument,
  DataSourceRequest,
  FromBody,
  FromRequest,
  FromRoute,
  Int,
  mapOf,
  type ModelBinder,
  MvcMemoryStore,
  MvcModule,
  OutputCache,
  toDataSourceResult,
  XDocument,
} from 'nestjs-mvc-kit';
import { Order, sampleOrder } from './order.js';

class Tree {
  @BindProperty() name!: string;
  @BindProperty({ type: () => Tree }) child?: Tree;
}

class Price {
  constructor(readonly text: string | undefined) {}
}

class PriceBinder implements ModelBinder<Price> {
  bind({ name, values }: BindingContext) {
    return new Price(values.get(`${name}.amount`));
  }
}

const login: CanActivate = {
  canActivate(context: ExecutionContext) {
    const request = context.switchToHttp().getRequest();
    request.user = { id: request.headers['x-user'] };
    return true;
  },
};

/** With `?heap`, the memory that is in use while the request and its arguments are still alive. */
function heapIf(isWanted: boolean, ..._alive: unknown[]) {
  if (!isWanted) return {};
  globalThis.gc!();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return { bytes: heapUsed + arrayBuffers };
}

const Heap = () => FromRequest('heap', { from: 'query' });

@Controller()
class EnduranceController {
  @Post('order')
  order(@FromBody() order: Order, @Heap() heap: boolean) {
    return heapIf(heap, order);
  }

  @Post('tree')
  tree(@FromBody() tree: Tree, @Heap() heap: boolean) {
    return heapIf(heap, tree);
  }

  @Post('ints')
  ints(@FromBody('v', { type: arrayOf(Int) }) _ints: number[]) {}

  @Post('map')
  map(@FromBody('v', { type: mapOf(String, Int) }) _map: Map<string, number>) {}

  @Post('trees')
  trees(@FromBody('v', { type: arrayOf(Tree) }) _trees: Tree[]) {}

  @Post('untyped')
  untyped(@FromBody('v', { type: Object }) _value: unknown) {}

  @Post('list')
  list(@BindList('v', { of: Int }) _ints: number[]) {}

  @Post('dictionary')
  dictionary(
    @BindDictionary('qty', { key: Int, value: Int }) map: Map<number, number>,
    @Heap() heap: boolean,
  ) {
    return heapIf(heap, map);
  }

  @Post('document')
  document(@BindXDocument() document: XDocument, @Heap() heap: boolean) {
    return heapIf(heap, document);
  }

  @Post('upload')
  upload(@BindXDocument('v') document: XDocument, @Heap() heap: boolean) {
    return heapIf(heap, document);
  }

  @Post('prices')
  prices(@FromBody('v', { type: arrayOf(Price) }) prices: Price[], @Heap() heap: boolean) {
    return heapIf(heap, prices);
  }

  @Post('grid')
  grid(@BindDataSourceRequest() request: DataSourceRequest, @Heap() heap: boolean) {
    return { ...heapIf(heap, request), total: toDataSourceResult(sampleOrder().lines, request).Total };
  }

  @Get('users/:id')
  @UseGuards(login)
  @Authorize(({ user, args }) => args.get('id') === user.id)
  @OutputCache({ duration: 1 })
  user(@FromRoute('id') id: string) {
    return { id };
  }
}

@Module({
  imports: [
    MvcModule.forRoot({
      store: new MvcMemoryStore({ maxBytes: 1024 * 1024 }),
      binding: { binders: [{ type: Price, binder: PriceBinder }] },
    }),
  ],
  providers: [PriceBinder],
  controllers: [EnduranceController],
})
export class EnduranceApp {}
