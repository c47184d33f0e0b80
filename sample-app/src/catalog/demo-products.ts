import type { Product } from './product.js';

export const DEMO_PRODUCTS: readonly Product[] = [
  { id: 11, brand: 'tea', name: 'Assam', category: 'Black', price: 16, stock: 240 },
  { id: 12, brand: 'tea', name: 'Earl Grey', category: 'Black', price: 18, stock: 310 },
  { id: 13, brand: 'tea', name: 'Darjeeling', category: 'Black', price: 27, stock: 85 },
  { id: 14, brand: 'tea', name: 'Lapsang Souchong', category: 'Black', price: 23, stock: 42 },
  { id: 20, brand: 'tea', name: 'Sencha', category: 'Green', price: 22, stock: 160 },
  { id: 21, brand: 'tea', name: 'Jasmine Pearls', category: 'Green', price: 34, stock: 57 },
  { id: 30, brand: 'tea', name: 'Peppermint', category: 'Herbal', price: 12, stock: 400 },
  { id: 40, brand: 'tea', name: 'Matcha', category: 'Green', price: 45, stock: 6 },
  { id: 51, brand: 'coffee', name: 'House Espresso', category: 'Blend', price: 38, stock: 520 },
  { id: 52, brand: 'coffee', name: 'Breakfast Filter', category: 'Blend', price: 32, stock: 275 },
  { id: 53, brand: 'coffee', name: 'Evening Decaf', category: 'Blend', price: 36, stock: 90 },
  { id: 60, brand: 'coffee', name: 'Colombia Huila', category: 'Single origin', price: 49, stock: 130 },
  { id: 61, brand: 'coffee', name: 'Ethiopia Sidamo', category: 'Single origin', price: 56, stock: 64 },
  { id: 62, brand: 'coffee', name: 'Panama Geisha', category: 'Single origin', price: 140, stock: 4 },
];
