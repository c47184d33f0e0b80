import { AuthorizationPlanner } from '../authorization/authorization.planner.js';
import { BindingPlanner } from '../binding/arguments/binding.planner.js';
import { AppBinding } from '../binding/arguments/app-binding.js';
import type { ActionPlan } from '../core/action-plan.js';
import type { AppInspector } from '../platform/nest/app-inspector.js';
import type { Parameter, RequestBody, Response, Schema } from './document.js';
import { errorResponsesOf } from './error-responses.js';
import { envelopeOf } from './grid/envelope.js';
import { gridOf } from './grid/grid.js';
import { InputDescriber } from './inputs/input.describer.js';
import { mediaTypesOf } from './inputs/media-types.js';
import { parametersFor } from './inputs/parameters.js';
import { requestBodyFor } from './inputs/request-body.js';
import { selectorInputsOf } from './inputs/selector-inputs.js';
import type { OperationSite } from './operation.finder.js';
import { resultStatusesOf } from './result-statuses.js';
import type { SchemaCatalog } from './schemas/schema.catalog.js';

/** What one action's plans say about an operation. */
export interface ActionDescription {
  readonly parameters: readonly Parameter[];
  readonly requestBody: RequestBody | undefined;
  /** The body of a successful answer, which is known only for a grid. */
  readonly success: Schema | undefined;
  /** The statuses of its results, if it is known to return any. */
  readonly statuses: readonly string[];
  readonly errors: Readonly<Record<string, Response>>;
}

export class ActionDescriber {
  private readonly app: AppBinding;

  constructor(
    private readonly inspector: AppInspector,
    private readonly catalog: SchemaCatalog,
  ) {
    this.app = inspector.get(AppBinding);
  }

  describe(action: ActionPlan, site: OperationSite): ActionDescription {
    const { inspector, catalog, app } = this;
    // The planner keeps each binding, so start-up uses the one that is made here.
    const binding = inspector.get(BindingPlanner).bindingOf(action);
    const requirements = inspector.get(AuthorizationPlanner).requirementsOf(action);
    const bound = new InputDescriber(binding.arguments, site, app, catalog).describe();
    const inputs = [...bound, ...selectorInputsOf(action, bound, app.moduleOptions)];
    const inBody = inputs.filter(({ place }) => place === 'body');
    const [grid] = binding.arguments.flatMap((argument) => gridOf(argument, app) ?? []);
    return {
      parameters: inputs.flatMap((input) => (input.place === 'body' ? [] : parametersFor(input, catalog))),
      requestBody: requestBodyFor(inBody, mediaTypesOf(action, inBody, app), catalog),
      success: grid && envelopeOf(grid, catalog),
      statuses: resultStatusesOf(action),
      errors: errorResponsesOf(action, binding, requirements, catalog),
    };
  }
}
