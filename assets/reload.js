// sessionStorage belongs to one tab, and outlives its reloads. The earlier token stays there until
// the server has answered for it, so that a second reload in the meantime loses nothing.
export default function ({ data, setStateValue }) {
  const name = "curvemap-token";
  try {
    const earlier = sessionStorage.getItem(name);
    if (earlier && earlier !== data.token && !data.answered) {
      setStateValue("claim", { earlier, token: data.token });
    } else if (data.has_work) {
      sessionStorage.setItem(name, data.token);
    } else {
      sessionStorage.removeItem(name);
    }
  } catch {
    // A browser that forbids storage still gets the dashboard.
  }
}
