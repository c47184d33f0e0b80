import type { ActionPlan } from '../core/action-plan.js';
import { lineageOf } from '../core/lineage.js';

/** A handler of any transport, planned or not. */
export type MarkedAction = Pick<ActionPlan, 'controller' | 'methodName'>;

/** The marks on one class or one method, as they were written from top to bottom. */
export interface MarkLevel<T> {
  readonly marks: readonly T[];
  /** Set for a base class's method that a subclass has replaced. */
  readonly isOverridden: boolean;
}

/** What a protecting decorator records, kept so that neither inheritance nor another decorator can lose it. */
export class ActionMarks<T> {
  private readonly key: symbol;

  constructor(name: string) {
    this.key = Symbol.for(`nestjs-mvc-kit:${name}`);
  }

  decorator(mark: T): ClassDecorator & MethodDecorator {
    return (target: object, methodName?: string | symbol, descriptor?: PropertyDescriptor): void => {
      // The name outlasts a decorator that wraps the method, and the function outlasts a mixin that copies it.
      this.add(mark, target, methodName);
      if (descriptor?.value) this.add(mark, descriptor.value as object);
    };
  }

  /** The marked ones, widest first: the classes from the base down, and then each version of the method. */
  levelsOf({ controller, methodName }: MarkedAction): MarkLevel<T>[] {
    const levels: MarkLevel<T>[] = [];
    lineageOf(controller).forEach((type) => {
      const marks = this.own(type);
      if (marks.length > 0) levels.push({ marks, isOverridden: false });
    });
    const prototypes = lineageOf(controller.prototype as object);
    const methods = prototypes.map(
      (prototype): unknown => Object.getOwnPropertyDescriptor(prototype, methodName)?.value,
    );
    const running = methods.findLastIndex((method) => method !== undefined);
    prototypes.forEach((prototype, index) => {
      const marks = this.own(prototype, methodName).concat(this.own(methods[index]));
      if (marks.length > 0) levels.push({ marks: [...new Set(marks)], isOverridden: index < running });
    });
    return levels;
  }

  private add(mark: T, target: object, methodName?: string | symbol): void {
    Reflect.defineMetadata(this.key, [mark, ...this.own(target, methodName)], target, methodName as string);
  }

  private own(target: unknown, methodName?: string | symbol): T[] {
    if (Object(target) !== target) return [];
    return (Reflect.getOwnMetadata(this.key, target as object, methodName as string) as T[]) ?? [];
  }
}
