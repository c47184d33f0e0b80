import type { SwappedXml } from '../ajax/swapped-xml.js';
import type { ContentResult } from './content.result.js';
import type { JsonResult } from './json.result.js';
import type { NotFoundResult } from './not-found.result.js';
import type { RedirectResult } from './redirect.result.js';
import type { ViewResult } from './view.result.js';
import type { XmlResult } from './xml.result.js';

/** Every result but a form's and a redirect to an action, which have yet to become one of these. */
export type SendableResult =
  ViewResult | JsonResult | XmlResult | SwappedXml | ContentResult | RedirectResult | NotFoundResult;
