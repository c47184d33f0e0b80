export type MvcXmlOptions = object;
