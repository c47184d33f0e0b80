import { type ExecutionContext, Inject, Injectable } from '@nestjs/common';
import type { ActionPlan, ActionPlanner } from '../core/action-plan.js';
import { MvcConfigurationError } from '../core/configuration.error.js';
import type { Limits } from '../core/limits.js';
import type { MvcRequest } from '../core/mvc-request.js';
import { setProvenUser, toPrincipal } from '../core/principal.js';
import { MVC_LIMITS, MVC_OPTIONS } from '../core/tokens.js';
import { HttpPlatform } from '../platform/nest/http.platform.js';
import { setHeader } from '../platform/http/response.js';
import { MVC_STORE, type MvcStore } from '../stores/mvc-store.js';
import { checkSignaturesOptions } from './options-check.js';
import { ReplayWindow } from './replay-window.js';
import { requiresSignature } from './require-signature.decorator.js';
import { SignatureException } from './signature.exception.js';
import { SignatureVerifier } from './signature.verifier.js';
import type { MvcSignaturesOptions } from './signatures.options.js';

/** Verifies the signature before anything else of ours, so that `@Authorize` sees the consumer as the user. */
@Injectable()
export class SignaturesPlanner implements ActionPlanner {
  private readonly verifier?: SignatureVerifier;

  constructor(
    @Inject(MVC_OPTIONS) { signatures }: { signatures?: MvcSignaturesOptions },
    @Inject(MVC_STORE) store: MvcStore,
    @Inject(MVC_LIMITS) limits: Limits,
    private readonly platform: HttpPlatform,
  ) {
    if (!signatures) return;
    checkSignaturesOptions(signatures);
    this.verifier = new SignatureVerifier(
      signatures,
      new ReplayWindow(store, signatures.timestampWindow),
      limits,
    );
  }

  plan(action: ActionPlan): void {
    if (!requiresSignature(action)) return;
    const { verifier } = this;
    if (!verifier) {
      throw new MvcConfigurationError(
        `${action.name} (@RequireSignature)`,
        "add signatures: { findConsumer } to MvcModule's options.",
      );
    }
    action.readsBody = action.keepsSentBytes = true;
    action.addGuard('identify', (context) => this.identify(context, verifier));
  }

  private async identify(context: ExecutionContext, verifier: SignatureVerifier): Promise<void> {
    const request = context.getArgByIndex<MvcRequest>(0);
    try {
      signIn(request, await verifier.verify(request, this.platform.bodyOf(request)));
    } catch (error) {
      if (error instanceof SignatureException) {
        setHeader(context.getArgByIndex(1), 'WWW-Authenticate', `OAuth oauth_problem="${error.problem}"`);
      }
      throw error;
    }
  }
}

function signIn(request: MvcRequest, user: object): void {
  const principal = toPrincipal(user);
  if (!principal) throw new SignatureException('consumer_key_rejected', "The consumer's user has no id");
  request.user = user;
  setProvenUser(request, principal);
}
