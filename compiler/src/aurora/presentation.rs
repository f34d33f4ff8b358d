//! The fields that only say how a dialog looks and sounds, under the names that a host sees.

use super::gff::{Field, Struct, Value};
use super::syntax::Fields;

/// The value at which a number is left out. For most, -1 means "none" as well.
#[derive(Clone, Copy)]
struct Usual(f32);

const ZERO: Usual = Usual(0.0);
const UNSET: Usual = Usual(-1.0);

pub(super) fn of_node(field: &Field<'_>, fields: &mut Fields) {
    let (name, usual) = match field.label {
        "Comment" => ("comment", ZERO),
        "Delay" => ("delay", ZERO),
        "Listener" => ("listener", ZERO),
        // NWN2
        "DelayF" => ("delay_seconds", ZERO),
        "TGAToDisplay" => ("picture", ZERO),
        "VOPadding" => ("voice_padding", Usual(0.5)),
        // KotOR
        "WaitFlags" => ("wait_flags", ZERO),
        "CameraAngle" => ("camera_angle", ZERO),
        "CameraID" => ("camera_id", UNSET),
        "CameraAnimation" => ("camera_animation", ZERO),
        "CamFieldOfView" => ("camera_field_of_view", ZERO),
        "CamHeightOffset" => ("camera_height_offset", ZERO),
        "CamVidEffect" => ("camera_video_effect", UNSET),
        "TarHeightOffset" => ("target_height_offset", ZERO),
        "FadeType" => ("fade_type", ZERO),
        "FadeColor" => ("fade_color", ZERO),
        "FadeDelay" => ("fade_delay", ZERO),
        "FadeLength" => ("fade_length", ZERO),
        // KotOR 2
        "NodeID" => ("node_id", ZERO),
        "NodeUnskippable" => ("unskippable", ZERO),
        "Emotion" => ("emotion", Usual(4.0)),
        "FacialAnim" => ("facial_animation", ZERO),
        "AlienRaceNode" => ("alien_race", ZERO),
        "PostProcNode" => ("post_processing", ZERO),
        _ => return,
    };
    add(name, &field.value, usual, fields);
}

pub(super) fn of_dialog(field: &Field<'_>, fields: &mut Fields) {
    let name = match field.label {
        "DelayEntry" => "delay_entry",
        "DelayReply" => "delay_reply",
        "PreventZoomIn" => "prevent_zoom_in",
        // NWN2
        "DelayEntryF" => "delay_entry_seconds",
        "DelayReplyF" => "delay_reply_seconds",
        "QuickChat" => "quick_chat",
        "PartyChat" => "party_chat",
        "MPCutscene" => "multiplayer_cutscene",
        "OverrideXML" => "override_xml",
        "DefaultTGA" => "picture",
        "VOCharName" | "VO_ID" => "voice_id",
        "Comments" => "comment",
        // KotOR
        "ConversationType" => "conversation_type",
        "ComputerType" => "computer_type",
        "Skippable" => "skippable",
        "AnimatedCut" => "animated_cut",
        "CameraModel" => "camera_model",
        "StuntList" => "stunts",
        "AmbientTrack" => "ambient_track",
        "UnequipItems" => "unequip_items",
        "UnequipHItem" => "unequip_head_item",
        "OldHitCheck" => "old_hit_check",
        // KotOR 2
        "AlienRaceOwner" => "alien_race",
        "PostProcOwner" => "post_processing",
        _ => return,
    };
    add(name, &field.value, ZERO, fields);
}

/// From the `CameraInfo` of an NWN2 link.
pub(super) fn of_camera(info: &Field<'_>) -> Fields {
    let mut fields = Fields::new();
    let Value::Struct(info) = info.value else { return fields };
    for field in info.fields() {
        let name = match field.label {
            "OverrideMode" => "camera_mode",
            "StaticCamera" => "camera_static",
            "ShotType" => "camera_shot",
            "MovementType" => "camera_movement",
            _ => continue,
        };
        add(name, &field.value, ZERO, &mut fields);
    }
    fields
}

fn add(name: &str, value: &Value<'_>, Usual(usual): Usual, fields: &mut Fields) {
    let is_set = |number: f32| number != usual && number != UNSET.0;
    let spelt = match value {
        Value::Int(number) if is_set(*number as i32 as f32) => number.to_string(),
        Value::Float(number) if is_set(*number) => number.to_string(),
        Value::String(string) => string.to_string(),
        Value::Vector([x, y, z]) => format!("{x} {y} {z}"),
        Value::List(stunts) => stunts.items().map(stunt).collect::<Vec<_>>().join(" "),
        _ => return,
    };
    if !spelt.is_empty() {
        fields.retain(|(other, _)| other != name);
        fields.push((name.into(), spelt.as_str().into()));
    }
}

fn stunt(item: Struct<'_>) -> String {
    ["Participant", "StuntModel"].map(|label| item.string(label).unwrap_or_default()).join(":")
}
