export {
  type ActionSelectorOptions,
  createActionSelector,
  type SelectorDecorator,
  WhenAjax,
  WhenField,
  WhenHeader,
} from './selector.decorators.js';
