export { type ControlType, Display, type DisplayOptions } from '../models/display.decorator.js';
export { fieldNameOf } from './field-name.js';
export type {
  Form,
  FormChoice,
  FormField,
  FormFieldOption,
  FormFieldTemplate,
  FormOptions,
  HiddenInput,
} from './form.js';
export { BindTempData } from './temp-data/bind-temp-data.decorator.js';
export type { TempData } from './temp-data/temp-data.js';
export { UrlGenerator } from './urls/url-generator.service.js';
export type { ActionName, UrlValue, UrlValues } from './urls/url-values.js';
