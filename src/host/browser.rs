//! What the scripts in `site` do for the program. Each is described there.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = files)]
extern "C" {
    #[wasm_bindgen(js_name = read)]
    pub fn read_file(path: &str) -> Option<Vec<u8>>;
    #[wasm_bindgen(js_name = write, catch)]
    pub fn write_file(path: &str, bytes: &[u8]) -> Result<(), JsValue>;
    #[wasm_bindgen(js_name = remove, catch)]
    pub fn remove_file(path: &str) -> Result<(), JsValue>;
    #[wasm_bindgen(js_name = move, catch)]
    pub fn move_file(from: &str, to: &str) -> Result<(), JsValue>;
    #[wasm_bindgen(js_name = stamp)]
    pub fn stamp_file(path: &str) -> Option<Vec<f64>>;
    #[wasm_bindgen(js_name = list)]
    pub fn list_files(folder: &str) -> Vec<String>;
    /// The folder whose files are stored.
    pub fn home() -> String;
}

#[wasm_bindgen(js_namespace = page)]
extern "C" {
    /// The page's own address, without what follows a `#`.
    pub fn address() -> String;
    #[wasm_bindgen(js_name = chooseFiles)]
    pub fn choose_files(endings: Vec<String>);
    /// A file that was chosen or dropped, or a link that was followed.
    #[wasm_bindgen(js_name = takeArrival)]
    pub fn take_arrival() -> Option<String>;
    #[wasm_bindgen(js_name = onArrival)]
    pub fn on_arrival(wake: JsValue);
    #[wasm_bindgen(js_name = onKey)]
    pub fn on_key(take: JsValue);
    #[wasm_bindgen(js_name = forgetLink)]
    pub fn forget_link();
    #[wasm_bindgen(js_name = setTitle)]
    pub fn set_title(title: &str);
    #[wasm_bindgen(js_name = fillScreen)]
    pub fn fill_screen(fills: bool);
    #[wasm_bindgen(js_name = isTouched)]
    pub fn is_touched() -> bool;
    pub fn copy(text: &str);
    #[wasm_bindgen(js_name = recordCrashes)]
    pub fn record_crashes(path: &str, count: u32);
}

#[wasm_bindgen]
extern "C" {
    /// The holder's end of a job.
    pub type Line;
    #[wasm_bindgen(js_namespace = pool, js_name = start)]
    pub fn start_job(request: Vec<u8>, needs: &str, wake: &Closure<dyn Fn()>) -> Line;
    #[wasm_bindgen(method)]
    pub fn send(this: &Line, message: Vec<u8>);
    #[wasm_bindgen(method)]
    pub fn cancel(this: &Line);
    #[wasm_bindgen(method)]
    pub fn abandon(this: &Line);
    #[wasm_bindgen(method, js_name = takeReply)]
    pub fn take_reply(this: &Line) -> Option<Vec<u8>>;
    #[wasm_bindgen(method, js_name = takeEnd)]
    pub fn take_end(this: &Line) -> JsValue;

    /// The work's end of a job.
    pub type Port;
    #[wasm_bindgen(method)]
    pub fn reply(this: &Port, reply: Vec<u8>);
    #[wasm_bindgen(method)]
    pub async fn receive(this: &Port, milliseconds: f64) -> JsValue;
    #[wasm_bindgen(method)]
    pub fn delegate(this: &Port, request: Vec<u8>) -> js_sys::Promise;
    #[wasm_bindgen(method, getter)]
    pub fn cores(this: &Port) -> usize;

    #[wasm_bindgen(js_name = reportPanic)]
    pub fn report_panic(message: &str);
}

/// What a script threw.
pub fn in_words(thrown: &JsValue) -> String {
    let message = thrown.dyn_ref::<js_sys::Error>().map(|error| String::from(error.message()));
    message.or_else(|| thrown.as_string()).unwrap_or_else(|| format!("{thrown:?}"))
}
