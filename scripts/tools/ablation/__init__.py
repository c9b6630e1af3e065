"""What each rule of `auto` earns: the boards, with that rule switched off."""
