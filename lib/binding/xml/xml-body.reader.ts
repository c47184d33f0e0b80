import { UnsupportedMediaTypeException } from '@nestjs/common';
import type { BindingToolkit } from '../binding.toolkit.js';
import type { XmlBodyReader } from '../sources/request-sources.js';

export function xmlBodyReader(_toolkit: BindingToolkit): XmlBodyReader {
  return () => {
    throw new UnsupportedMediaTypeException('XML bodies do not bind to models');
  };
}
