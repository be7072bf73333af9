-- A library for interfaces made of text: components with hooks, layout, painting and state.

local Element = require("@self/element")
local Hooks = require("@self/hooks")

return table.freeze({
	Canvas = require("@self/canvas"),
	Colour = require("@self/colour"),
	Screen = require("@self/screen"),
	Spring = require("@self/spring"),
	Store = require("@self/store"),
	Translator = require("@self/translator"),
	Widgets = require("@self/widgets"),
	createContext = Element.createContext,
	element = Element.create,
	useContext = Hooks.useContext,
	useEffect = Hooks.useEffect,
	useMemo = Hooks.useMemo,
	useReducer = Hooks.useReducer,
	useState = Hooks.useState,
})
