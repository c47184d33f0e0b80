import { sendCaptured } from '../../platform/patches/response-capture.patch.js';
import { addVary, headerOf, removeHeaders, setHeader, setStatus } from '../../platform/http/response.js';
import { addClientHeaders } from './client-headers.js';
import { type Exchange, fillHoles } from './exchange.js';
import { listIn, type StoredResponse } from './stored-response.js';
import { answerNotModified } from './validators.js';

const DESCRIBES_BODY = /^(content-.*|etag|last-modified)$/;
/** What a header comes to when it is worked out from the handler's value, which a hit does not have. */
const FROM_MISSING_VALUE = /undefined|NaN/;

/** Gives the function that sends a stored response, to be called when the app's interceptors have finished. */
export function prepareHit(exchange: Exchange, { head, body }: StoredResponse): () => void {
  const { request, response, policy, visit } = exchange;
  const before = head.headers.map(([name]) => headerOf(response, name));
  return () => {
    head.headers.forEach(([name, value], index) => {
      const current = headerOf(response, name);
      if (name === 'vary') return addVary(response, listIn(value));
      // An interceptor has just set it for this request, as it would a timing or an id.
      if (
        current !== before[index] &&
        !DESCRIBES_BODY.test(name) &&
        !FROM_MISSING_VALUE.test(String(current))
      )
        return;
      if (value === null) removeHeaders(response, name);
      else setHeader(response, name, value);
    });
    setStatus(response, head.status);
    setHeader(response, 'Age', String(Math.max(0, Math.floor((Date.now() - head.storedAt) / 1000))));
    addClientHeaders(response, policy, visit, true);
    const filled = fillHoles(exchange, body, head.holes);
    answerNotModified(request, response);
    sendCaptured(request, response, filled, head.isText);
  };
}
