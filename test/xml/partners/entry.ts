// In the shape of an Atom entry: HTML in CDATA, and XHTML as inner XML.
import { Type } from 'class-transformer';
import { IsISO8601 } from 'class-validator';
import { XElement, XmlAttribute, XmlElement, XmlRoot, XmlText } from 'nestjs-mvc-kit';

class Link {
  @XmlAttribute() rel?: string;
  @XmlAttribute() href!: string;
}

class Summary {
  @XmlAttribute() type?: string;
  @XmlText({ cdata: true }) text!: string;
}

@XmlRoot('entry', { namespace: 'http://www.w3.org/2005/Atom' })
class Entry {
  @XmlElement() id!: string;
  @XmlElement() title!: string;
  @XmlElement() @IsISO8601() updated!: string;
  @XmlElement('link') @Type(() => Link) links!: Link[];
  @XmlElement() summary?: Summary;
  @XmlElement() content?: XElement;
}

export const entry = { type: Entry, options: {} };
