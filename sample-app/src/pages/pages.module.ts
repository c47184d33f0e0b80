import { Module } from '@nestjs/common';
import { HomeController } from './home.controller.js';
import { LayoutData } from './layout-data.js';

@Module({ controllers: [HomeController], providers: [LayoutData] })
export class PagesModule {}
