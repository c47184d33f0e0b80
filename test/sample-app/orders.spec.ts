import { orderDeskContract } from './order-desk-contract.js';
import { useSample } from './support.js';

orderDeskContract(useSample());
