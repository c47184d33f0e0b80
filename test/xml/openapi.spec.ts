import { Type } from 'class-transformer';
import { arrayOf, BindProperty, FromBody, XElement, XmlArray, XmlElement } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { bodyOf, useDocumented } from '../openapi/support.js';
import { echo } from '../support/echo.js';

class Card {
  @XmlElement() digits?: string;
}

class Free {}

const subTypes = [Card, Free].map((value) => ({ name: value.name, value }));
const Payments = () => Type(() => Object, { discriminator: { property: 'method', subTypes } });

class Sale {
  @XmlElement('Pay', { kind: 'xsi:type' }) @Payments() pay?: object;
  @XmlElement({ kind: 'element' }) @Payments() mixed?: object[];
  @XmlArray({ item: 'tag', itemNamespace: 'urn:t' }) @BindProperty({ type: arrayOf(String) }) tags?: string[];
  @XmlElement('Extension') extension?: XElement;
}

describe('XML in the OpenAPI document', () => {
  const app = useDocumented({ controllers: [echo('sale', FromBody({ type: Sale }))] });

  it("says where a subclass is named, and gives the items' namespace", () => {
    const { pay, mixed, tags, extension } = bodyOf(app, '/sale', 'application/xml').properties;
    expect(pay.xml).toEqual({ name: 'Pay' });
    expect(pay.oneOf[0].allOf[1].properties.method).toMatchObject({
      enum: ['Card'],
      xml: { name: 'type', prefix: 'xsi', attribute: true },
    });
    expect(mixed.items.xml).toBeUndefined();
    expect(mixed.items.oneOf.map(({ xml }: any) => xml)).toEqual([{ name: 'Card' }, { name: 'Free' }]);
    expect(tags.items.xml).toEqual({ name: 'tag', namespace: 'urn:t' });
    expect(extension.xml).toEqual({ name: 'Extension' });
  });
});
