import type { ActionPlan } from './action-plan.js';
import { lineageOf } from './lineage.js';

/** A handler of any transport, planned or not. */
export type MarkedAction = Pick<ActionPlan, 'controller' | 'methodName'>;

/** The marks on one class or one method, as they were written from top to bottom. */
export interface MarkLevel<T> {
  readonly marks: readonly T[];
  /** Set for a base class's method that a subclass has replaced. */
  readonly isOverridden: boolean;
}

/** Metadata of one kind of decorator, on classes and methods. Unlike Nest's, it survives wrapping and overriding. */
export class ActionMarks<T> {
  private readonly key: symbol;

  constructor(name: string) {
    this.key = Symbol.for(`nestjs-mvc-kit:${name}`);
  }

  decorator(mark: T): ClassDecorator & MethodDecorator {
    return (target: object, methodName?: string | symbol, descriptor?: PropertyDescriptor): void => {
      // Stored by name, to survive a decorator that wraps the method, and by function, to survive a mixin that copies
      // it.
      this.add(mark, target, methodName);
      if (descriptor?.value) this.add(mark, descriptor.value as object);
    };
  }

  /** The classes and methods that have marks: first the classes from the base down, then each version of the method. */
  levelsOf(action: MarkedAction): MarkLevel<T>[] {
    return this.onClasses(action)
      .reverse()
      .map((marks): MarkLevel<T> => ({ marks, isOverridden: false }))
      .concat(this.methodLevelsOf(action));
  }

  /** The marks of each marked class, from the controller up through its base classes. */
  onClasses({ controller }: MarkedAction): T[][] {
    return lineageOf(controller)
      .map((type) => this.own(type))
      .filter((marks) => marks.length > 0)
      .reverse();
  }

  /** The marks of the method that runs, from top to bottom. An override starts afresh, as it does in Nest. */
  onMethod(action: MarkedAction): T[] {
    return this.methodLevelsOf(action)
      .reverse()
      .flatMap(({ marks, isOverridden }) => (isOverridden ? [] : marks));
  }

  /** The mark that decides, for a decorator whose use on a method replaces that on the class. */
  nearest(action: MarkedAction): T | undefined {
    return this.onMethod(action)[0] ?? this.onClasses(action)[0]?.[0];
  }

  private methodLevelsOf({ controller, methodName }: MarkedAction): MarkLevel<T>[] {
    const prototypes = lineageOf(controller.prototype as object);
    const methods = prototypes.map(
      (prototype): unknown => Object.getOwnPropertyDescriptor(prototype, methodName)?.value,
    );
    const running = methods.findLastIndex((method) => method !== undefined);
    return prototypes.flatMap((prototype, index) => {
      const marks = this.own(prototype, methodName).concat(this.own(methods[index]));
      return marks.length > 0 ? [{ marks: [...new Set(marks)], isOverridden: index < running }] : [];
    });
  }

  private add(mark: T, target: object, methodName?: string | symbol): void {
    Reflect.defineMetadata(this.key, [mark, ...this.own(target, methodName)], target, methodName as string);
  }

  private own(target: unknown, methodName?: string | symbol): T[] {
    if (Object(target) !== target) return [];
    return (Reflect.getOwnMetadata(this.key, target as object, methodName as string) as T[]) ?? [];
  }
}
