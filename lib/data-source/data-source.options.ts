export type MvcDataSourceOptions = object;
