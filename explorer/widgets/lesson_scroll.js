// A new step is read from its top, and an answer must be seen when it is revealed.

export default function ({ data }) {
  const before = window.mpdptwLessonPlace;
  window.mpdptwLessonPlace = data;
  if (!before) return;
  if (before.step !== data.step) {
    for (const box of document.querySelectorAll("[data-testid=stMain], .st-key-lesson-words"))
      box.scrollTo(0, 0);
  } else if (data.revealed && !before.revealed) {
    const answer = () => document.querySelector(".st-key-answer");
    requestAnimationFrame(() => answer()?.scrollIntoView({ block: "nearest" }));
  }
}
