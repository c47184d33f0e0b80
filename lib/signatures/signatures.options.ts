export type MvcSignaturesOptions = object;
