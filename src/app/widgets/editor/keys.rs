//! The keys that a code editor treats otherwise than a plain field does.

use super::buffer::Buffer;
use super::suggestions::Suggestions;
use crate::language::editing::draft::Draft;
use eframe::egui::{Context, Event, Key, Modifiers};

/// Whether the field itself may move the cursor or change the text for this.
fn is_for_the_field(event: &Event) -> bool {
    use Key::*;
    match event {
        Event::Key { key, pressed: true, modifiers, .. } => {
            modifiers.command
                || modifiers.ctrl
                || matches!(
                    key,
                    ArrowLeft | ArrowRight | ArrowUp | ArrowDown | Home | End | Backspace | Delete
                )
        }
        Event::Paste(_)
        | Event::Cut
        | Event::Copy
        | Event::Ime(_)
        | Event::PointerButton { .. } => true,
        _ => false,
    }
}

fn take_key(ctx: &Context, buffer: &mut Buffer, key: Key, modifiers: Modifiers) -> bool {
    match key {
        Key::Z if modifiers.command && !modifiers.shift => buffer.undo(ctx),
        _ if modifiers.command || modifiers.alt => return false,
        Key::Enter => {
            buffer.end_step(ctx);
            buffer.type_in(ctx, Draft::break_line);
        }
        Key::Tab if modifiers.shift => buffer.change(ctx, Draft::outdent),
        Key::Tab => buffer.type_in(ctx, |draft| {
            if !draft.next_blank() {
                draft.indent();
            }
        }),
        Key::Escape if !buffer.draft.blanks.is_empty() => buffer.draft.blanks.clear(),
        Key::Backspace if buffer.draft.is_in_empty_pair() => buffer.type_in(ctx, |draft| {
            draft.replace(draft.selection.start - 1..draft.selection.end + 1, "");
        }),
        _ => return false,
    }
    true
}

fn take(ctx: &Context, buffer: &mut Buffer, suggestions: &mut Suggestions, event: &Event) -> bool {
    match event {
        Event::Text(typed) if !["", "\n", "\r"].contains(&typed.as_str()) => {
            buffer.type_in(ctx, |draft| draft.type_text(typed));
            suggestions.follow_typing(buffer);
            true
        }
        &Event::Key { key, pressed: true, modifiers, .. } => {
            (modifiers.is_none() && suggestions.steer(ctx, buffer, key))
                || take_key(ctx, buffer, key, modifiers)
        }
        _ => false,
    }
}

/// Takes its events out of the input. Once one is left for the field, so are those after it, to keep
/// them in order.
pub fn take_all(ctx: &Context, buffer: &mut Buffer, suggestions: &mut Suggestions) {
    let mut events = ctx.input_mut(|input| std::mem::take(&mut input.events));
    let mut is_in_turn = true;
    events.retain(|event| {
        let is_taken = is_in_turn && take(ctx, buffer, suggestions, event);
        is_in_turn &= is_taken || !is_for_the_field(event);
        !is_taken
    });
    ctx.input_mut(|input| input.events = events);
}
