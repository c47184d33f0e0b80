import type { Type } from '@nestjs/common';
import type { ControlType } from '../models/display.decorator.js';

/** What `view` and `partialView` take to describe a template's `form`. */
export interface FormOptions {
  /** The class that the form binds to. Default: the model's own class. */
  form?: Type;
  /**
   * The options of fields whose type does not list them, such as rows of a table. The key is the property, dotted
   * and without indexes for a nested one: `lines.productId`.
   */
  choices?: Readonly<Record<string, readonly FormChoice[]>>;
}

/** A value that a field may take, alone or with a label. */
export type FormChoice = string | number | { readonly value: unknown; readonly label: string };

/** A template's `form`. */
export interface Form {
  /** By property, in declared order. */
  readonly fields: Readonly<Record<string, FormField>>;
  /** The messages that belong to no field. */
  readonly errors: readonly string[];
  /** What the form must carry as hidden inputs, so that an unticked box or an emptied list is posted too. */
  readonly hidden: readonly HiddenInput[];
}

/** A hidden input. */
export interface HiddenInput {
  readonly name: string;
  readonly value: string;
}

/** One control, nested model or list of a form. Only `attributes` is HTML: escape everything else. */
export interface FormField {
  readonly name: string;
  readonly id: string;
  readonly label: string;
  /** `group` for a nested model, and `list` for a list or dictionary that has `items`. */
  readonly type: ControlType | 'group' | 'list';
  /** `{ select: true }` for a select, and so on. It serves engines that cannot compare, such as Handlebars. */
  readonly is: Readonly<Partial<Record<FormField['type'], true>>>;
  /** What was typed, else the model's value. A list where several options may be chosen. */
  readonly value: string | readonly string[];
  /** Print them in an element whose id is the field's with `-error` added, as `aria-describedby` names that. */
  readonly errors: readonly string[];
  readonly required: boolean;
  /** The browser's own checks and the ARIA attributes, as escaped HTML. */
  readonly attributes: string;
  /** For a single checkbox. */
  readonly checked?: boolean;
  /** For a select, and for a group of radio buttons or checkboxes. */
  readonly options?: readonly FormFieldOption[];
  /** For a `group`. */
  readonly fields?: Readonly<Record<string, FormField>>;
  /** For a `list`. */
  readonly items?: readonly FormField[];
  /** For a `list`: a blank item, with `placeholder` where its index goes. */
  readonly template?: FormFieldTemplate;
  /** For a `list`: an index that sorts after those of all its items. */
  readonly nextIndex?: number;
}

/** The item that a script copies to add a row. */
export interface FormFieldTemplate extends FormField {
  /** `__index__`. In a list within a template it is `__index2__`, and so on. */
  readonly placeholder: string;
  /** The hidden inputs that a new row must carry. */
  readonly hidden: readonly HiddenInput[];
}

/** One option of a select, or one radio button or checkbox of a group. */
export interface FormFieldOption {
  readonly id: string;
  readonly value: string;
  readonly label: string;
  readonly selected: boolean;
}
