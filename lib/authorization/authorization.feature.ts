import type { Feature } from '../core/action-plan.js';
import { AuthorizationPlanner } from './authorization.planner.js';
import { AuthorizationService } from './authorization.service.js';
import { FallbackRule } from './fallback-rule.js';
import { ProtectionAudit } from './protection-audit.js';
import { RuleResolver } from './rule.resolver.js';

export const authorizationFeature: Feature = {
  providers: [AuthorizationPlanner, AuthorizationService, FallbackRule, ProtectionAudit, RuleResolver],
  exports: [AuthorizationService],
  planners: [AuthorizationPlanner],
};
