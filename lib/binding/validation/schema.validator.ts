import { andThen, type MaybePromise } from '../../core/maybe-promise.js';
import type { StandardSchemaIssue, StandardSchema } from '../contracts/standard-schema.js';
import { bindingResultOf } from '../read/binding-result.js';
import type { FieldPath } from '../read/field-path.js';
import { isEmptyValue, type RequestBinding } from '../read/request-binding.js';

/** Gives the schema's output. If it finds issues, they go to the `ModelState` and the input is given back. */
export function validateBySchema(
  schema: StandardSchema,
  value: unknown,
  path: FieldPath,
  binding: RequestBinding,
): MaybePromise<unknown> {
  return andThen(schema['~standard'].validate(value), (result) => {
    if (!result.issues) return result.value;
    // A value that did not convert has its error already, and the schema would only call it missing.
    const reported = new Set(Object.keys(binding.modelState.errors));
    for (const issue of result.issues) {
      const [place, found] = locate(issue, value, path);
      if (reported.has(place.key)) continue;
      const isMissing = isEmptyValue(found) && binding.speaksToVisitors(place) && issue.code !== 'custom';
      if (isMissing || binding.validation.stopAtFirstError) reported.add(place.key);
      const code = isMissing ? 'required' : typeof issue.code === 'string' ? issue.code : 'schema';
      binding.report(place, code, issue.message, found);
    }
    return value;
  });
}

/** Where the value of an issue was posted, and the value. */
function locate(issue: StandardSchemaIssue, root: unknown, rootPath: FieldPath): [FieldPath, unknown] {
  const pathOf = (value: unknown): FieldPath | undefined =>
    typeof value === 'object' && value !== null ? bindingResultOf(value)?.path : undefined;
  let value = root;
  let path = pathOf(root) ?? rootPath;
  for (const segment of issue.path ?? []) {
    const key = typeof segment === 'object' ? segment.key : segment;
    value = (value as Record<PropertyKey, unknown> | null | undefined)?.[key];
    path = pathOf(value) ?? (typeof key === 'number' ? path.item(key) : path.property(String(key)));
  }
  return [path, value];
}
