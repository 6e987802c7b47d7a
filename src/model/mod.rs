//! Relations, joins, least models and bottom sets.
