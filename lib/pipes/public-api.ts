export { MvcValidationPipe } from './mvc-validation.pipe.js';
