import { Module } from '@nestjs/common';
import { DatabaseModule } from '../database/database.module.js';
import { GridsController } from './grids.controller.js';

@Module({ imports: [DatabaseModule], controllers: [GridsController] })
export class GridsModule {}
