"""Midship sections: plates and stiffeners, their files, and the checks of their geometry."""
