import type { PlannedArgument } from '../../binding/arguments/argument-plan.js';
import type { BindDictionaryOptions } from '../../binding/decorators/bind-dictionary.decorator.js';
import type { BindListOptions } from '../../binding/decorators/bind-list.decorator.js';
import type { BindOptions } from '../../binding/contracts/binding.options.js';
import type { AppBinding } from '../../binding/arguments/app-binding.js';
import { modelsIn, type TypePlan } from '../../binding/plan/type-plan.js';
import { isBodySource, type SourceName } from '../../models/source-name.js';
import type { Schema } from '../document.js';
import { gridOf, gridParametersOf, isGrid } from '../grid/grid.js';
import type { OperationSite } from '../operation.finder.js';
import type { SchemaCatalog } from '../schemas/schema.catalog.js';
import {
  describeStandardSchema,
  refusesUndefined,
  restrictedTo,
} from '../schemas/standard-schema.describer.js';
import { withProperties } from '../schemas/subschemas.js';
import { TypeDescriber } from '../schemas/type.describer.js';
import { isHiddenProperty } from '../swagger-metadata.js';
import type { Input } from './input.js';
import { Placement } from './placement.js';
import { isXDocument, xDocumentSchema } from './x-document.js';

type Options = BindOptions & BindListOptions & BindDictionaryOptions;

/** Works out what a client sends for the arguments of one action, on one of its routes. */
export class InputDescriber {
  private readonly placement: Placement;

  constructor(
    private readonly all: readonly PlannedArgument[],
    site: OperationSite,
    private readonly app: AppBinding,
    private readonly catalog: SchemaCatalog,
  ) {
    this.placement = new Placement(site, all.some(takesWholeBody));
  }

  describe(): Input[] {
    return this.all.flatMap((argument) => this.inputsOf(argument).map((input) => ({ ...input, argument })));
  }

  private inputsOf(argument: PlannedArgument): Input[] {
    const { declaration, plan } = argument;
    const { name = '' } = declaration;
    const required = plan.required ?? optionsOf(argument).required ?? false;
    const grid = gridOf(argument, this.app);
    if (grid) return this.placement.place(plan.sources, { name, required, schema: gridParametersOf(grid) });
    if (isXDocument(argument))
      return this.placement.place(plan.sources, { name, required, schema: xDocumentSchema(name) });
    // A named binder that makes a class parses that key in its own notation, so its schema is unknown.
    const isOpaque = declaration.decorator === '@BindWith' && name && plan.type?.kind === 'model';
    if (plan.type && !isOpaque) return this.typedInputs(argument, plan.type, required);
    return name ? this.placement.place(plan.sources, { name, required, schema: {} }) : [];
  }

  private typedInputs(argument: PlannedArgument, type: TypePlan, isRequired: boolean): Input[] {
    const options = optionsOf(argument);
    const { groups = [], schema: standard, from } = options;
    const types = new TypeDescriber(this.catalog, this.app.plannersFor(groups).types, groups);
    const schema = this.standardSchemaOf(options, type) ?? types.describe(type);
    // The plan's sources also hold those that only some property reads.
    const sources = argument.declaration.options ? this.app.sourcesOf(from, '') : argument.plan.sources;
    const { name = '' } = argument.declaration;
    const required =
      isRequired || (type.kind === 'scalar' && standard !== undefined && refusesUndefined(standard));
    const own =
      type.kind === 'model'
        ? this.modelInputs(argument, sources, { name, schema, required })
        : this.placement.place(sources, { name, required, ...collectionForm(argument, schema) });
    return [...own, ...this.detachedInputs(type, types)];
  }

  private standardSchemaOf({ schema, include }: Options, type: TypePlan): Schema | undefined {
    const described = schema && describeStandardSchema(schema, this.catalog);
    if (!described || !include) return described;
    const depth = Math.max(...include.map((path) => path.split('.').length));
    return restrictedTo(type, described, this.catalog, depth);
  }

  /** The properties that the route fills are parameters, and the rest go together. */
  private modelInputs(
    argument: PlannedArgument,
    sources: readonly SourceName[],
    model: Omit<Input, 'place'>,
  ): Input[] {
    const whole = this.catalog.resolve(model.schema);
    const isInPath = (name: string): boolean => this.placement.placeOf(sources, name) === 'path';
    const needsPrefix = optionsOf(argument).prefixRequired === true && model.name !== '';
    const inPath = Object.entries(needsPrefix ? {} : (whole.properties ?? {}))
      .filter(([name]) => isInPath(name))
      .flatMap(([name, schema]) => this.placement.place(sources, { name, schema, required: true }));
    const schema = inPath.length > 0 ? withProperties(whole, (name) => !isInPath(name)) : model.schema;
    const { properties = {}, required = [], additionalProperties } = this.catalog.resolve(schema);
    const place = this.placement.placeOf(sources, '');
    if (!place || (Object.keys(properties).length === 0 && !additionalProperties)) return inPath;

    const sharesBody = this.all.some(
      (other) => other !== argument && !isGrid(other) && other.plan.sources.some(isBodySource),
    );
    // With route values the keys get no prefix. If any key had one, the model would ignore the route's bare keys.
    const isBare =
      !needsPrefix && (inPath.length > 0 || (place === 'body' ? !sharesBody : place !== 'query'));
    const name = isBare ? '' : model.name;
    return [...inPath, { place, name, schema, required: model.required || required.length > 0 }];
  }

  /** The properties that bind from sources of their own. */
  private detachedInputs(root: TypePlan, types: TypeDescriber): Input[] {
    return [...modelsIn(root)].flatMap((model) =>
      model.properties.flatMap((property) => {
        if (!property.sources || isHiddenProperty(model.type, property.property)) return [];
        const { schema, required } = types.describeProperty(model, property);
        const input = { name: property.name, schema, required: required && model === root };
        return this.placement.place(property.sources, input);
      }),
    );
  }
}

function optionsOf({ declaration, plan }: PlannedArgument): Options {
  return { ...declaration.options, schema: plan.schema };
}

/** Such a body has no room for the keys of other arguments. */
function takesWholeBody(argument: PlannedArgument): boolean {
  const { declaration, plan } = argument;
  const isWhole = isXDocument(argument) || plan.type?.kind === 'list' || plan.type?.kind === 'map';
  return isWhole && !declaration.name && plan.sources.includes('body');
}

/** The further ways of writing that `@BindList` and `@BindDictionary` read. */
function collectionForm(argument: PlannedArgument, schema: Schema): Pick<Input, 'schema' | 'separators'> {
  const { decorator, name } = argument.declaration;
  const { separators = '+ ,', separator = '_' } = optionsOf(argument);
  if (decorator === '@BindList') return { schema, separators: [...separators] };
  if (decorator !== '@BindDictionary') return { schema };
  const description = `In a form or query, \`${name}[key]=value\` or \`${name}${separator}key=value\`.`;
  return { schema: { ...schema, description } };
}
