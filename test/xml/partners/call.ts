// In the shape of TwiML: siblings of several classes, whose order matters.
import { Type } from 'class-transformer';
import { XmlAttribute, XmlElement, XmlRoot, XmlText } from 'nestjs-mvc-kit';

function OneOf(...classes: (new () => object)[]) {
  const subTypes = classes.map((value) => ({ name: value.name, value }));
  return Type(() => Object, { discriminator: { property: 'verb', subTypes } });
}

class Say {
  @XmlAttribute() voice?: string;
  @XmlText() text!: string;
}

class Play {
  @XmlText() url!: string;
}

class Pause {
  @XmlAttribute() length?: number;
}

class Hangup {}

class Gather {
  @XmlAttribute() action?: string;
  @XmlAttribute() numDigits?: number;
  @XmlElement({ kind: 'element' }) @OneOf(Say, Play, Pause) prompts!: object[];
}

@XmlRoot('Response')
class Call {
  @XmlElement({ kind: 'element' }) @OneOf(Say, Play, Pause, Gather, Hangup) verbs!: object[];
}

export const call = { type: Call, options: {} };
