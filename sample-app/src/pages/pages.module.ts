import { Module } from '@nestjs/common';
import { LanguagesController } from '../languages/languages.controller.js';
import { HomeController } from './home.controller.js';
import { LayoutData } from './layout-data.js';

@Module({ controllers: [HomeController, LanguagesController], providers: [LayoutData] })
export class PagesModule {}
