export { RequireSignature } from './require-signature.decorator.js';
export type { MvcSignaturesOptions, SignatureConsumer } from './signatures.options.js';
