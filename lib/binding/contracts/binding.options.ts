import type { Type } from '@nestjs/common';
import type { PerRequest } from '../../core/mvc-request.js';
import type { SourceName } from '../../models/source-name.js';
import type { BindingType } from '../../models/types/binding-type.js';
import type { MessageFunction, MessageProvider } from './binding-problem.js';
import type { ModelBinder } from './model-binder.js';
import type { StandardSchema } from './standard-schema.js';
import type { ValueProvider } from './value-provider.js';

/** The `binding` group of `MvcModule`'s options. */
export interface MvcBindingOptions {
  /** Where `@FromRequest` looks, in order. Default: `route`, `body`, `query`, then the value providers. */
  sources?: readonly SourceName[];
  /** The locale in which forms write numbers and dates. Queries, routes, JSON and XML never follow it. */
  culture?: PerRequest<string>;
  /** The IANA zone of a time that names none. Default `UTC`. */
  timeZone?: PerRequest<string>;
  /** Whether blank text in a form or query becomes `null`. Default true. */
  emptyStringToNull?: boolean;
  /** Refuses text that holds markup, except under `allowMarkup`. Default false. */
  requestValidation?: boolean;
  /** Replaces or translates each error message. A function, or the class of a provider. */
  messages?: MessageFunction | Type<MessageProvider>;
  /** Binders that take over a type wherever it appears, or every model sent in a content type. */
  binders?: readonly BinderRegistration[];
  /** Further sources, by the name that `from` and `sources` use for them. */
  valueProviders?: Readonly<Record<string, Type<ValueProvider>>>;
}

/** Says when a binder applies: to a `type`, a `contentType` such as `text/csv`, or both together. */
export interface BinderRegistration {
  binder: Type<ModelBinder>;
  type?: BindingType;
  contentType?: string;
}

/** Options that every binding decorator takes. */
export interface BindOptions {
  /** What to bind. By default it comes from the declared type. */
  type?: BindingType;
  /** Validates in place of class-validator and gives its output. Text is converted by its types, or by `type`. */
  schema?: StandardSchema;
  /** Where to look, in order. By default, `binding.sources`. */
  from?: SourceName | readonly SourceName[];
  /** Makes it an error to send nothing. */
  required?: boolean;
  /** The only properties that may bind. Nested ones are dotted: `['name', 'address.city']`. */
  include?: readonly string[];
  /** Binds a model named `pet` from `pet.age` only. By default a plain `age` binds if no key starts with `pet`. */
  prefixRequired?: boolean;
  /** The class-validator and class-transformer groups that apply. */
  groups?: readonly string[];
  /** Lets markup through `binding.requestValidation`. */
  allowMarkup?: boolean;
}
