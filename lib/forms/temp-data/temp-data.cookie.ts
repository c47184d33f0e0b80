import { createHmac, timingSafeEqual } from 'node:crypto';
import type { MvcRequest } from '../../core/mvc-request.js';
import { headerOf, setHeader } from '../../platform/http/response.js';
import { LIFETIME_SECONDS, type StoredTempData } from './temp-data.js';

const NAME = 'mvc-temp-data';
const SENT = new RegExp(`(?:^|;)\\s*${NAME}=([\\w-]+)\\.([\\w-]{43})(?=\\s*(?:;|$))`, 'g');
/** Browsers need not keep a cookie of more than 4,096 bytes, with its name and attributes. */
const MAX_VALUE_LENGTH = 4000;

/** Keeps temp data in a cookie that is signed, though not encrypted. */
export class TempDataCookie {
  constructor(private readonly secret: string) {}

  static isIn({ headers }: MvcRequest): boolean {
    return headers.cookie?.includes(NAME) === true;
  }

  /** Undefined unless the request has a cookie that was signed with this secret. */
  read({ headers }: MvcRequest): StoredTempData | undefined {
    for (const [, payload = '', signature = ''] of headers.cookie?.matchAll(SENT) ?? []) {
      if (timingSafeEqual(Buffer.from(signature), Buffer.from(this.sign(payload))))
        return JSON.parse(Buffer.from(payload, 'base64url').toString()) as StoredTempData;
    }
    return undefined;
  }

  /** Gives false, and sets nothing, if it is too large for a cookie. */
  write(stored: StoredTempData, request: MvcRequest, response: object): boolean {
    const payload = Buffer.from(JSON.stringify(stored)).toString('base64url');
    const value = `${payload}.${this.sign(payload)}`;
    if (value.length > MAX_VALUE_LENGTH) return false;
    setCookie(value, LIFETIME_SECONDS, request, response);
    return true;
  }

  clear(request: MvcRequest, response: object): void {
    setCookie('', 0, request, response);
  }

  /** The name is signed too, so that nothing else that the app signs with this secret can pass for temp data. */
  private sign(payload: string): string {
    return createHmac('sha256', this.secret).update(`${NAME}=${payload}`).digest('base64url');
  }
}

function setCookie(value: string, maxAge: number, request: MvcRequest, response: object): void {
  const secure = (request as { protocol?: string }).protocol === 'https' ? '; Secure' : '';
  const others = [headerOf(response, 'set-cookie') ?? []]
    .flat()
    .map(String)
    .filter((cookie) => !cookie.startsWith(`${NAME}=`));
  const own = `${NAME}=${value}; Max-Age=${maxAge}; Path=/; HttpOnly; SameSite=Lax${secure}`;
  setHeader(response, 'Set-Cookie', [...others, own]);
}
