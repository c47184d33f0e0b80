import { andThen, type MaybePromise } from '../../core/maybe-promise.js';
import type { ModelState } from '../contracts/model-state.js';
import type { SchemaIssue, StandardSchema } from '../contracts/standard-schema.js';
import { bindingResultOf } from '../read/binding-result.js';
import type { FieldPath } from '../read/field-path.js';

/** Gives the schema's output. If it finds issues, they go to the `ModelState` and the input is given back. */
export function validateBySchema(
  schema: StandardSchema,
  value: unknown,
  path: FieldPath,
  modelState: ModelState,
): MaybePromise<unknown> {
  return andThen(schema['~standard'].validate(value), (result) => {
    if (!result.issues) return result.value;
    // A value that did not convert has its error already, and the schema would only call it missing.
    const reported = new Set(Object.keys(modelState.errors));
    for (const issue of result.issues) {
      const { key } = postedPathOf(issue, value, path);
      if (!reported.has(key)) modelState.addError(key, issue.message);
    }
    return value;
  });
}

function postedPathOf(issue: SchemaIssue, root: unknown, rootPath: FieldPath): FieldPath {
  const pathOf = (value: unknown): FieldPath | undefined =>
    typeof value === 'object' && value !== null ? bindingResultOf(value)?.path : undefined;
  let value = root;
  let path = pathOf(root) ?? rootPath;
  for (const segment of issue.path ?? []) {
    const key = typeof segment === 'object' ? segment.key : segment;
    value = (value as Record<PropertyKey, unknown> | null | undefined)?.[key];
    path = pathOf(value) ?? (typeof key === 'number' ? path.item(key) : path.property(String(key)));
  }
  return path;
}
