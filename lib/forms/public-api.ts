export { type ControlType, Display, type DisplayOptions } from '../models/display.decorator.js';
