import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { MvcConfigurationError } from './core/configuration.error.js';
import { MVC_OPTIONS } from './core/tokens.js';
import { checkMvcOptions, type MvcOptions } from './mvc.options.js';

/** The options of one `forRoot` or `forRootAsync` call. */
export const GIVEN_OPTIONS = Symbol.for('nestjs-mvc-kit:given-options');

/** Joins the options of all of an app's `forRoot` calls, so that a second call cannot weaken the first. */
@Injectable()
export class MvcOptionsCollector {
  /** Settles when every call has handed its options in. */
  readonly options: Promise<MvcOptions>;

  private joined?: MvcOptions;
  private awaited: number;
  private resolve!: (options: MvcOptions) => void;

  constructor(modules: ModulesContainer) {
    const countOf = (token: symbol): number =>
      [...modules.values()].filter(({ providers }) => providers.has(token)).length;
    if (countOf(MVC_OPTIONS) > 1) {
      throw new MvcConfigurationError(
        'MvcModule',
        'two copies or builds of nestjs-mvc-kit each add it to this app. Keep one MvcModule.forRoot().',
      );
    }
    this.awaited = countOf(GIVEN_OPTIONS);
    this.options = new Promise((resolve) => (this.resolve = resolve));
  }

  add(given: MvcOptions): void {
    checkMvcOptions(given);
    const joined = this.joined ? join(this.joined, given) : given;
    if (this.awaited <= 0 && !isDeepStrictEqual(joined, { ...this.joined })) {
      throw new MvcConfigurationError(
        'MvcModule',
        'the app has started, so a lazily loaded module cannot add options. Give them in the root module.',
      );
    }
    this.joined = joined;
    if (--this.awaited === 0) this.resolve(joined);
  }
}

function join(earlier: MvcOptions, later: MvcOptions): MvcOptions {
  const joined: Record<string, unknown> = { ...earlier };
  for (const [name, value] of Object.entries(later)) {
    if (value === undefined) continue;
    // Stores are compared by identity, because two empty stores look equal but share no data.
    const isSame = name === 'store' ? joined[name] === value : isDeepStrictEqual(joined[name], value);
    if (joined[name] !== undefined && !isSame) {
      throw new MvcConfigurationError(
        'MvcModule',
        `it is imported twice with different "${name}" options, and an app has one set. Give them in one place.`,
      );
    }
    joined[name] = value;
  }
  return joined;
}
