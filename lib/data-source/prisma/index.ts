export type { PrismaArgument, PrismaModel, PrismaRow } from './prisma-types.js';
export { type PrismaResultOptions, toDataSourceResult } from './to-data-source-result.js';
