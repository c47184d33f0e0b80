export { withMvcDocumentation } from './with-mvc-documentation.js';
