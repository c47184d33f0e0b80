import type { BindingScope } from '../arguments/binding-scope.js';
import type { Input } from '../input/input.js';
import type { CustomPlan, TypePlan } from '../plan/type-plan.js';
import { Refusal } from '../../models/types/scalar-type.js';
import { readList, readMap } from './collection.reader.js';
import type { FieldPath } from './field-path.js';
import { readChoice, readNestedModel } from './model.reader.js';
import { type Entry, INVALID, type ReadContext } from './read-context.js';
import { readScalar } from './scalar.reader.js';
import { unwrapJsonField } from './structured-input.js';
import { readUntyped } from './untyped.reader.js';

/** Reads input by its plan. Gives the value, undefined if nothing was posted, or `INVALID`. */
export class ValueReader implements ReadContext {
  owner: Input | undefined;
  acceptsJsonText = false;
  isInTransformResult = false;
  skipsBlankEntries = false;
  skipsInvalidEntries = false;

  private isTrying = false;
  private trialRefusals = 0;

  constructor(
    readonly scope: BindingScope,
    public refusesMarkup: boolean,
    private readonly readCustom: (plan: CustomPlan, input: Input, path: FieldPath) => unknown,
  ) {}

  read(plan: TypePlan, sent: Input, path: FieldPath): unknown {
    if (plan.kind === 'scalar') {
      this.scope.countValue();
      return plan.passesJson && sent.format === 'json'
        ? readUntyped(sent, path, this)
        : readScalar(plan, sent, path, this);
    }
    if (plan.kind === 'custom') return sent.value === null ? null : this.readCustom(plan, sent, path);
    if (plan.kind === 'any') return readUntyped(sent, path, this);

    const input = unwrapJsonField(plan, sent, this.scope);
    if (input instanceof Refusal) return this.refuse(path, input.reason);
    if (input.value === null) return null;
    switch (plan.kind) {
      case 'model':
        return readNestedModel(plan, input, path, this);
      case 'list':
        return readList(plan, input, path, this);
      case 'map':
        return readMap(plan, input, path, this);
      case 'choice':
        return readChoice(plan, input, path, this);
    }
  }

  entry(read: () => Entry | undefined): Entry | undefined {
    if (!this.skipsInvalidEntries || this.isTrying) return read();
    this.isTrying = true;
    this.trialRefusals = 0;
    const entry = read();
    this.isTrying = false;
    return this.trialRefusals > 0 ? undefined : entry;
  }

  refuse(path: FieldPath, reason: string): typeof INVALID {
    if (this.isTrying) this.trialRefusals++;
    else this.scope.modelState.addError(path.key, `${path.leaf} ${reason}`);
    return INVALID;
  }
}
