import { invalidField } from '../../core/invalid-input.js';
import { UNUSUAL } from '../../models/model-builder.js';
import type { SourceName } from '../../models/source-name.js';
import { bodyKindOf } from '../../platform/body/media-type.js';
import { XDocument } from '../../xml/x-document.js';
import { emptyDocumentError } from '../../xml/xml.errors.js';
import { type ArgumentPlan, type ParameterContext, sourcesAccept } from '../arguments/argument-plan.js';
import { bindingDecorator, nameAndOptions } from '../arguments/binding-decorator.js';
import { allSources, TypedArgument } from '../arguments/typed-argument.js';
import type { BindOptions } from '../contracts/binding.options.js';
import { BIND_OPTIONS } from '../contracts/options-check.js';
import { refusalOf } from '../input/xml/request-xml.parser.js';
import { checkXmlMappings } from '../plan/mapping-check.js';
import { modelsIn } from '../plan/type-plan.js';
import type { RequestBinding } from '../read/request-binding.js';
import { type BindingDecorator, planWithBinder } from './bind-with.decorator.js';
import { planXDocument } from './bind-x-document.decorator.js';

/**
 * Binds from the route, then the body, then the query. `binding.sources` or `from` changes that order.
 * As with every `From*`, the type defaults to the declared one, and sending nothing is no error.
 *
 * @example
 * ```ts
 * class OrderForm {
 *   @IsInt() id!: number;
 *   @IsString() note!: string;
 * }
 *
 * @Controller('orders')
 * class OrdersController {
 *   @Put(':id') // `id` comes from the route, and `note` from the body
 *   update(@FromRequest() order: OrderForm) {}
 * }
 * ```
 */
export const FromRequest: BindingDecorator = fromDecorator('@FromRequest');

/**
 * Binds from the route's parameters. By default the type is the declared one.
 *
 * @example
 * ```ts
 * @Controller('orders')
 * class OrdersController {
 *   @Get(':id') // /orders/7 gives 7, and /orders/x gets a 400
 *   show(@FromRoute('id', { type: Int }) id: number) {}
 * }
 * ```
 */
export const FromRoute: BindingDecorator = fromDecorator('@FromRoute', 'route');

/**
 * Binds from the query string. By default the type is the declared one, and a key that is not sent leaves the
 * parameter its default value.
 *
 * @example
 * ```ts
 * @Controller('orders')
 * class OrdersController {
 *   @Get() // /orders?page=2
 *   list(@FromQuery('page', { type: Int }) page: number = 1) {}
 * }
 * ```
 */
export const FromQuery: BindingDecorator = fromDecorator('@FromQuery', 'query');

/**
 * Binds from a URL-encoded or multipart form. Any other body gets a 415.
 * By default the type is the declared one, and sending nothing is no error.
 *
 * @example
 * ```ts
 * @Controller('orders')
 * class OrdersController {
 *   @Post('import')
 *   upload(@FromForm('file', { required: true }) file: FormFile) {}
 * }
 * ```
 */
export const FromForm: BindingDecorator = fromDecorator('@FromForm', 'form');

/**
 * Binds from a JSON, XML, form or multipart body. Any other body gets a 415. By default the type is the declared
 * one, and every property with a validation rule, `@BindProperty` or an `@Xml*` decorator binds.
 *
 * @example
 * ```ts
 * class OrderForm {
 *   @IsString() customer!: string;
 *   @IsInt() @Min(1) quantity!: number;
 * }
 *
 * @Controller('orders')
 * class OrdersController {
 *   @Post()
 *   add(@FromBody() order: OrderForm) {}
 * }
 * ```
 */
export const FromBody: BindingDecorator = fromDecorator('@FromBody', 'body');

/**
 * Binds from the request's headers. A list is split at commas.
 * By default the type is the declared one, and sending nothing is no error.
 *
 * @example
 * ```ts
 * @Controller('orders')
 * class OrdersController {
 *   @Post()
 *   add(@FromHeader('Idempotency-Key', { type: Uuid }) key: string) {}
 * }
 * ```
 */
export const FromHeader: BindingDecorator = fromDecorator('@FromHeader', 'header');

/**
 * Binds from the `Cookie` header. It needs no cookie parser, and verifies no signature.
 * By default the type is the declared one, and sending nothing is no error.
 *
 * @example
 * ```ts
 * @Controller('orders')
 * class OrdersController {
 *   @Get()
 *   list(@FromCookie('pageSize', { type: Int }) size: number = 20) {}
 * }
 * ```
 */
export const FromCookie: BindingDecorator = fromDecorator('@FromCookie', 'cookie');

function fromDecorator(decorator: string, source?: SourceName): BindingDecorator {
  return (first?: string | BindOptions, second?: BindOptions, ...extra: never[]) => {
    const [name, given] = nameAndOptions(first, second);
    const options = source ? { ...given, from: source } : given;
    return bindingDecorator(
      {
        decorator,
        name,
        options,
        plan: (context) => planFrom(context, name, options),
      },
      [first, second, ...extra],
      BIND_OPTIONS,
    );
  };
}

function planFrom(context: ParameterContext, name: string | undefined, options: BindOptions): ArgumentPlan {
  const argument = new TypedArgument(context, name, options);
  // `string | undefined` is recorded as Object, and text is all that these sources can hold under one name.
  const isOneText =
    name && context.designType === Object && ['route', 'header', 'cookie'].includes(String(options.from));
  const type = argument.declaredType ?? (isOneText ? String : undefined);
  if (type === XDocument) return planXDocument(context, name, options);
  const plan = argument.plan(type);
  if (plan.kind === 'custom') return planWithBinder(argument, plan.binder);
  const models = modelsIn(plan);
  checkXmlMappings(models, context.place);

  const reader = argument.readerOf(plan);
  const sources = argument.sourcesFor(plan);
  const all = allSources(sources, models);
  const mayUseBinder = plan.kind !== 'scalar' && sources.includes('body');
  const binders = mayUseBinder ? context.app.bindersByContentType(type) : undefined;
  const byContentType =
    binders &&
    new Map(Array.from(binders, ([contentType, binder]) => [contentType, planWithBinder(argument, binder)]));
  return {
    sources: all,
    type: plan,
    schema: argument.schema,
    required: options.required,
    accepts: (kind, mediaType) => sourcesAccept(all, kind) || byContentType?.has(mediaType) === true,
    bind(binding) {
      const special = byContentType?.get(binding.body?.contentType.value ?? '');
      if (special) return special.bind(binding);
      if (options.from === 'body') refuseEmptyXmlBody(binding);
      const built = argument.build(plan, binding, sources);
      return built === UNUSUAL
        ? argument.bind(binding, sources, (layers) => reader.read(layers, binding))
        : built;
    },
  };
}

/** A request that announces XML and sends no bytes would otherwise pass for one that has no body. */
function refuseEmptyXmlBody({ body, sources, request }: RequestBinding): void {
  if (!body || sources.body.kind !== 'none' || request.method === 'GET' || request.method === 'HEAD') return;
  if (bodyKindOf(body.contentType.value) !== 'xml') return;
  throw invalidField('', `The body ${refusalOf(emptyDocumentError()).reason}`);
}
