/** Options of `@XmlRoot` and `@XmlAttribute`, and of every other decorator that gives a name. */
export interface XmlNameOptions {
  /** The local name. By default, that of the class or property. */
  name?: string;
  /** The namespace URI, or `''` for none. By default any is read, and an element is written in its parent's. */
  namespace?: string;
}

/** Options of `@XmlText`. */
export interface XmlTextOptions {
  /** Writes the text as a CDATA section. Either form is read. Default `false`. */
  cdata?: boolean;
}

/** Where XML names a subclass: `<Pay xsi:type="Card">`, or the element's own name, `<Card>`. */
export type XmlKind = 'xsi:type' | 'element';

/** Options of `@XmlElement`. */
export interface XmlElementOptions extends XmlNameOptions, XmlTextOptions {
  /** Where the subclass of a `@Type` with a discriminator is named. By default, in a child element. */
  kind?: XmlKind;
}

/** Options of `@XmlArray`. */
export interface XmlArrayOptions extends XmlNameOptions {
  /** The items' name. By default every child is read, and each is written under its class's name or `item`. */
  item?: string;
  /** The items' namespace URI, or `''` for none. By default any is read, and they are written in the list's. */
  itemNamespace?: string;
  /** Where each item's subclass is named, for a `@Type` with a discriminator. By default, in a child element. */
  kind?: XmlKind;
}
