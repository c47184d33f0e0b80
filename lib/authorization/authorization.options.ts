export type MvcAuthorizationOptions = object;
