import { MvcConfigurationError } from '../../core/configuration.error.js';
import type { Page } from '../body/platform-driver.js';
import { BARE_VIEW, DEFAULT_VIEW } from '../patches/fastify-register.patch.js';

type Render = (name: string, locals: object, options?: { layout: string }) => Promise<string>;

export async function renderOnFastify(
  app: object,
  response: object,
  { name, locals, layout }: Page,
): Promise<string> {
  const property = layout !== undefined && BARE_VIEW in app ? BARE_VIEW : DEFAULT_VIEW;
  // What a middleware throws comes with Node's own response, which cannot render.
  const render = methodOf(response, `${property}Async`) ?? methodOf(app, property);
  if (!render) {
    throw new MvcConfigurationError(
      `view "${name}"`,
      'Fastify has no view engine. Install @fastify/view and call app.setViewEngine().',
    );
  }
  return render(name, locals, layout ? { layout } : undefined);
}

function methodOf(owner: object, name: string): Render | undefined {
  return (owner as Record<string, Render | undefined>)[name]?.bind(owner);
}
