// Each partner has a sample (.xml), a schema (.xsd) and DTOs (.ts) of one name.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Controller, Post } from '@nestjs/common';
import { FromBody, xml } from 'nestjs-mvc-kit';
import type { AppSetup } from '../../support/app.js';
import { call } from './call.js';
import { entry } from './entry.js';
import { invoice } from './invoice.js';
import { order } from './order.js';
import { soap } from './soap.js';
import { statement } from './statement.js';

export const PARTNERS = Object.entries({ invoice, statement, order, soap, entry, call }).map(
  ([name, partner]) => ({
    ...partner,
    name,
    sample: readFileSync(join(import.meta.dirname, `${name}.xml`), 'utf8'),
    schemaFile: join(import.meta.dirname, `${name}.xsd`),
  }),
);

/** Binds what is posted to `/<name>`, and writes it back. Its zone and culture must change nothing. */
export const ECHO_APP: AppSetup = {
  mvc: { xml: { doctype: 'ignore' }, binding: { timeZone: 'Europe/Berlin', culture: 'de-DE' } },
  controllers: PARTNERS.map(({ name, type, options }) => {
    @Controller()
    class EchoController {
      @Post(name)
      echo(@FromBody({ type }) message: object) {
        return xml(message, { ...options, indent: true });
      }
    }
    return EchoController;
  }),
};
