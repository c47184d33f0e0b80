export type MvcViewsOptions = object;
